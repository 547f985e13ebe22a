load("//tools:python.bzl", "python_test")

[python_test(
    name = source[:-len(".py")],
    data = [
        "compiler.py",
        "//arch:sources",
        "//queue:sources",
    ],
    main = source,
    tags = [
        "calls_compilers",
        "host_only",
    ],
) for source in glob(["*_test.py"])]
