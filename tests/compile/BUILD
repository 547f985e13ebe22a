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
        "host_only",
        "run_once",
    ],
) for source in glob(["*_test.py"])]
