load("//tools:python.bzl", "python_test")

filegroup(
    name = "support",
    srcs = [
        "compiler.py",
        "//arch:sources",
        "//queue:sources",
        "//tools/toolchains:clang_files",
    ],
    visibility = ["//:__subpackages__"],
)

[python_test(
    name = source[:-len(".py")],
    size = "large",
    data = [
        "everything.cc",
        ":support",
        "//:MODULE.bazel",
        "//tools:single-header",
    ],
    main = source,
    tags = [
        "host_only",
        "run_once",
    ],
) for source in glob(["*_test.py"])]
