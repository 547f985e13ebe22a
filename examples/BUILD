load("@rules_cc//cc:defs.bzl", "cc_test")

# Each example checks its own result, so it is run as a test.
[cc_test(
    name = source[:-len(".cc")],
    size = "small",
    srcs = [source],
    linkopts = ["-pthread"],
    deps = ["//queue"],
) for source in glob(["*.cc"])]

exports_files(glob(["*.cc"]))
