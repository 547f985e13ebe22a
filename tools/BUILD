load("@rules_cc//cc:defs.bzl", "cc_binary")

exports_files(["python_launcher.sh"])

cc_binary(
    name = "inspect",
    srcs = ["inspect.cc"],
    visibility = ["//visibility:public"],
    deps = ["//queue"],
)
