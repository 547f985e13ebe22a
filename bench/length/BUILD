load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

python_test(
    name = "length_test",
    data = [
        "length.py",
        "probe.cc",
    ],
    main = "length_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("git"),
)
