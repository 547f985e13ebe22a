load("@rules_cc//cc:defs.bzl", "cc_binary")

exports_files([
    "llvm",
    "locate",
    "needs.txt",
    "python_launcher.sh",
    "run-bazel",
    "run-tests",
    "setup",
    "single-header",
])

cc_binary(
    name = "inspect",
    srcs = ["inspect.cc"],
    visibility = ["//visibility:public"],
    deps = ["//queue:internal"],
)
