load("@rules_cc//cc:defs.bzl", "cc_test")

cc_test(
    name = "chaos",
    size = "large",
    srcs = ["chaos_test.cc"],
    shard_count = 2,
    deps = ["//tests/support"],
)
