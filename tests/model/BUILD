load("//tools:kinds.bzl", "cc_test")
load("//tools:unity.bzl", "unity_library")
load("//tools/host:needs.bzl", "needs")

# Relacy switches stacks with longjmp, which sanitizers and _FORTIFY_SOURCE refuse.
TAGS = [
    "host_only",
    "run_once",
]

unity_library(
    name = "checker",
    testonly = True,
    srcs = glob(["checker/*.cc"]),
    hdrs = glob(["checker/*.h"]),
    copts = [
        "-O2",
        "-U_FORTIFY_SOURCE",
    ],
    tags = TAGS,
    target_compatible_with = needs("relacy-dev"),
    deps = [
        "//arch",
        "@acqrel_host//:headers",
    ],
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
        ":checker",
        "//arch",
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
        ":checker",
        ":scenarios",
        "//arch",
        "//queue:internal",
        "//tests/litmus:shapes",
        "//tests/support:main",
        "@googletest//:gtest",
    ],
) for source in glob(["*_test.cc"])]

# Its name in release b2a4b36. Bazel would not run a test through an alias.
test_suite(
    name = "temptations_test",
    tags = ["manual"],
    tests = [":wrong_variants_test"],
)
