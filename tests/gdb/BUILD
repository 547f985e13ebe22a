load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

python_test(
    name = "printers_test",
    size = "large",
    data = [
        "in_gdb.py",
        "subject.cc",
        "//tests/compile:support",
        "//tools/gdb",
    ],
    main = "printers_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("clang", "gdb"),
)
