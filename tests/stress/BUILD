load("//tests/support:deps.bzl", "TEST_DEPS")
load("//tools:unity.bzl", "unity_test")

unity_test(
    name = "stress",
    srcs = glob(["*_test.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    shard_count = 4,
    deps = TEST_DEPS,
)
