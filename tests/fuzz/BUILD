load("//tools:python.bzl", "python_test")

python_test(
    name = "fuzz",
    data = [
        "segment_fuzzer.cc",
        "//tests/compile:support",
    ],
    main = "fuzz_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)
