load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools:python.bzl", "python_test")

cc_binary(
    name = "pipe",
    srcs = ["pipe.cc"],
    deps = ["//queue"],
)

python_test(
    name = "pipe_test",
    size = "small",
    data = [":pipe"],
    main = "pipe_test.py",
    tags = ["host_only"],
)

exports_files(["pipe.cc"])
