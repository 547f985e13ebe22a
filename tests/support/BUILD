load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "support",
    testonly = True,
    hdrs = glob(["*.h"]),
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//arch:atomic_ops_backend",
        "//queue",
        "@googletest//:gtest_main",
    ],
)
