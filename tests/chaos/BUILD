load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tests/support:deps.bzl", "TEST_DEPS")

cc_test(
    name = "chaos",
    size = "large",
    srcs = ["chaos_test.cc"],
    shard_count = 2,
    deps = TEST_DEPS,
)
