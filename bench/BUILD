load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools:python.bzl", "python_test")
load("//tools:unity.bzl", "unity_library", "unity_test")

# The peers are found in the system's include path, so all of this is host_only.
TAGS = [
    "host_only",
    "run_once",
]

unity_library(
    name = "harness",
    srcs = glob(
        ["harness/*.cc"],
        exclude = ["harness/*_test.cc"],
    ),
    hdrs = glob(["harness/*.h"]),
    tags = TAGS,
    deps = ["@google_benchmark//:benchmark"],
)

cc_library(
    name = "workloads",
    hdrs = glob([
        "*.h",
        "peers/*.h",
        "suites/*.h",
        "workloads/*.h",
    ]),
    tags = TAGS,
    deps = [
        ":harness",
        "//arch:atomic_ops_header",
        "//queue",
        "@dpdk",
        "@iceoryx",
        "@tbb",
    ],
)

AT_O2 = glob(["suites/grid_*.cc"]) + ["suites/inlined_o2.cc"]

TIMED = [
    "-falign-loops=64",  # Or where a short loop happens to lie decides its comparison.
    "-w",  # Optimisers warn of the peers' inlined code. :tested_suites gets the warnings.
]

# Compiled apart, so that no suite uses up another's budget for inlining.
cc_library(
    name = "timed_suites",
    srcs = glob(
        ["suites/*.cc"],
        exclude = AT_O2,
    ),
    copts = ["-O3"] + TIMED,
    tags = TAGS + ["manual"],
    deps = [
        ":timed_at_o2",
        ":workloads",
    ],
)

# As most programs are built: not for this host's own vector instructions.
cc_library(
    name = "timed_at_o2",
    srcs = AT_O2,
    copts = ["-O2"] + TIMED + select({
        "@platforms//cpu:x86_64": ["-march=x86-64"],
        "//conditions:default": [],
    }),
    tags = TAGS + ["manual"],
    deps = [":workloads"],
)

unity_library(
    name = "tested_suites",
    srcs = glob(["suites/*.cc"]),
    tags = TAGS + ["manual"],
    deps = [":workloads"],
)

cc_binary(
    name = "bench",
    srcs = ["main.cc"],
    tags = TAGS,
    visibility = ["//bench:__subpackages__"],
    deps = select({
        ":optimised": [":timed_suites"],
        "//conditions:default": [":tested_suites"],
    }) + [
        ":harness",
        ":workloads",
    ],
)

config_setting(
    name = "optimised",
    values = {"compilation_mode": "opt"},
)

unity_test(
    name = "harness_test",
    srcs = glob(["harness/*_test.cc"]),
    tags = TAGS,
    deps = [
        ":harness",
        "//tests/support:main",
    ],
)

python_test(
    name = "bench_test",
    data = glob(["**/*.h"]) + [
        ":bench",
        "//tests/compile:support",
    ],
    main = "bench_test.py",
    tags = TAGS,
)
