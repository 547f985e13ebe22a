load("//tools:kinds.bzl", "cc_library", "cc_test")
load("//tools:unity.bzl", "unity_library")

# Relacy switches stacks with longjmp, which sanitizers refuse.
TAGS = [
    "host_only",
    "run_once",
]

cc_library(
    name = "sites",
    testonly = True,
    srcs = ["sites.cc"],
    hdrs = ["sites.h"],
    copts = ["-O1"],
    tags = TAGS,
    deps = ["//arch/internal/model:headers"],
    alwayslink = True,
)

unity_library(
    name = "scenarios",
    testonly = True,
    srcs = glob(["scenarios/*.cc"]),
    hdrs = glob(["scenarios/*.h"]),
    copts = ["-O1"],
    defines = ["NDEBUG"],  # Counting handles would only widen each search.
    tags = TAGS,
    deps = [
        "//arch",
        "//arch:model",
        "//arch/internal/model:headers",
        "//queue:internal",
    ],
)

[cc_test(
    name = source[:-len(".cc")],
    size = "large",
    srcs = [source],
    data = ["//queue:sources"],
    tags = TAGS,
    deps = [
        ":scenarios",
        ":sites",
        "//arch",
        "//arch:model",
        "//arch/internal/model:headers",
        "//queue:internal",
        "//tests/litmus:shapes",
        "//tests/support:main",
        "@googletest//:gtest",
    ],
) for source in glob(
    ["*_test.cc"],
    exclude = ["users_test.cc"],
)]

# It depends on no more than a user's test does.
cc_test(
    name = "users_test",
    size = "small",
    srcs = ["users_test.cc"],
    tags = TAGS,
    deps = [
        "//arch",
        "//arch:model",
        "//queue",
        "//tests/support:main",
        "@googletest//:gtest",
    ],
)

# Its name in release b2a4b36. Bazel would not run a test through an alias.
test_suite(
    name = "temptations_test",
    tags = ["manual"],
    tests = [":wrong_variants_test"],
)
