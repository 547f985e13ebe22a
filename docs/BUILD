load("//tools:python.bzl", "python_test")

exports_files(glob(["*.md"]))

python_test(
    name = "docs_test",
    data = glob([
        "*.md",
        "*.svg",
    ]) + [
        "//:README.md",
        "//examples:sources",
        "//tests/compile:support",
    ],
    main = "docs_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)
