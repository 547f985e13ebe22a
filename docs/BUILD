load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

exports_files(glob(["*.md"]))

python_test(
    name = "docs_test",
    data = glob([
        "*.md",
        "*.svg",
    ]) + [
        "//:README.md",
        "//asm_golden/herd:program.h",
        "//examples:sources",
        "//tests/compile:support",
        "//tools:needs.txt",
    ],
    main = "docs_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("clang", "libasio-dev", "libc++-dev", "libc++abi-dev"),
)

python_test(
    name = "reference_test",
    data = [
        "reference.md",
        "//tests/compile:support",
    ],
    main = "reference_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("libasio-dev"),
)
