load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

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
    target_compatible_with = needs("clang", "libclang-rt-dev"),
)
