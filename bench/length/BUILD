load("//tools:python.bzl", "python_test")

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
)
