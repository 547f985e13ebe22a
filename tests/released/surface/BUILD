load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

python_test(
    name = "surface",
    data = [
        "facts.txt",
        "names.h",
        "//tests/compile:support",
    ],
    main = "surface_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("clang", "libasio-dev"),
)
