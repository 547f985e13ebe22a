load("//tools:python.bzl", "python_test")

python_test(
    name = "locate_test",
    size = "small",
    data = [
        "//tools:llvm",
        "//tools:locate",
    ],
    main = "locate_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)
