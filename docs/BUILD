load("//tools:python.bzl", "python_test")

exports_files(["memory-orders.md"])

python_test(
    name = "docs_test",
    data = glob([
        "*.md",
        "*.svg",
    ]) + [
        "//:README.md",
        "//examples:logger.cc",
        "//examples:market_data.cc",
        "//examples:restarts.cc",
        "//examples/pipe:pipe.cc",
        "//tests/compile:support",
    ],
    main = "docs_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)
