load("@rules_cc//cc:defs.bzl", "cc_test")

[cc_test(
    name = source[:-len(".cc")],
    srcs = [source] + glob(["*.h"]),
    copts = ["-O1"],
    deps = ["//tests/support"],
) for source in glob(["*_test.cc"])]
