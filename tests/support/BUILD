load("@acqrel_host//:found.bzl", "MISSING")
load("//tools:kinds.bzl", "cc_binary", "cc_library")
load("//tools:python.bzl", "python_test")

cc_library(
    name = "support",
    testonly = True,
    hdrs = glob(["*.h"]),
    visibility = ["//tests:__subpackages__"],
    deps = [
        ":atomic_ops_backend",
        ":main",
        "//arch",
        "//queue:internal",
        "@googletest//:gtest",
    ],
)

alias(
    name = "atomic_ops_backend",
    actual = ":stand_in" if "libatomic-ops-dev" in MISSING else "//arch:atomic_ops_backend",
    visibility = ["//:__subpackages__"],
)

cc_library(
    name = "stand_in",
    hdrs = ["stand_in/atomic_ops_backend.h"],
    include_prefix = "acqrel/arch",
    strip_include_prefix = "stand_in",
    deps = ["//arch"],
)

cc_library(
    name = "main",
    testonly = True,
    srcs = ["main.cc"],
    visibility = ["//:__subpackages__"],
    deps = ["@googletest//:gtest"],
)

TAGS = [
    "host_only",
    "run_once",
]

cc_binary(
    name = "no_tests",
    testonly = True,
    tags = TAGS,
    deps = [":main"],
)

cc_binary(
    name = "one_skip",
    testonly = True,
    srcs = ["one_skip.cc"],
    tags = TAGS,
    deps = [
        ":main",
        "@googletest//:gtest",
    ],
)

python_test(
    name = "main_test",
    size = "small",
    data = [
        ":no_tests",
        ":one_skip",
    ],
    main = "main_test.py",
    tags = TAGS,
)
