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

# Without //queue, so that a change there does not compile suites/*_peers.cc again.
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
        "@dpdk",
        "@iceoryx",
        "@tbb",
    ],
)

TIMED = [
    "-falign-loops=64",  # Or where a short loop happens to lie decides its comparison.
    "-w",  # Optimisers warn of the peers' inlined code. :tested_suites gets the warnings.
]

# As most programs are built: not for this host's own vector instructions.
AT_O2 = ["-O2"] + select({
    "@platforms//cpu:x86_64": ["-march=x86-64"],
    "//conditions:default": [],
})

# Only tools/run-bench --earlier puts anything there.
EARLIER = glob(
    ["earlier/**/*.h"],
    allow_empty = True,
)

LEFT_OUT = [] if EARLIER else ["suites/*_earlier.cc"]

GRID = glob(
    ["suites/grid_*.cc"],
    exclude = LEFT_OUT,
)

WAITING = glob(
    ["suites/waiting_*.cc"],
    exclude = LEFT_OUT,
)

INLINED = glob(["suites/inlined_*.cc"])

# Of an out-of-line function that several suites have, the linker keeps the first copy. So the
# grid comes first, and runs the same code in each program that has it.
SUITES = GRID + glob(
    ["suites/*.cc"],
    exclude = ["suites/grid_*.cc"] + LEFT_OUT,
)

TIMED_NAME = {suite: "timed_" + suite[len("suites/"):-len(".cc")] for suite in SUITES}

# Compiled apart, so that no suite uses up another's budget for inlining.
[cc_library(
    name = TIMED_NAME[suite],
    srcs = [suite] + (EARLIER if suite.endswith("_earlier.cc") else []),
    copts = TIMED + (AT_O2 if suite in GRID + WAITING or "_o2_" in suite else ["-O3"]),
    tags = TAGS + ["manual"],
    deps = [":workloads"] + ([] if suite.endswith(("_peers.cc", "_earlier.cc", "_rows.cc")) else ["//queue"]),
    alwayslink = True,
) for suite in SUITES]

unity_library(
    name = "tested_suites",
    srcs = glob(
        ["suites/*.cc"],
        # With no optimisation, these would only repeat those for -O2.
        exclude = ["suites/inlined_o3_*.cc"],
    ),
    tags = TAGS + ["manual"],
    deps = [
        ":workloads",
        "//queue",
    ],
)

cc_library(
    name = "main",
    srcs = [
        "main.cc",
        "suites/suites.h",
    ],
    tags = TAGS,
    deps = [":harness"],
)

cc_binary(
    name = "bench",
    tags = TAGS,
    visibility = ["//bench:__subpackages__"],
    deps = [":main"] + select({
        ":optimised": [TIMED_NAME[suite] for suite in SUITES],
        "//conditions:default": [":tested_suites"],
    }),
)

# Parts of :bench that are quicker to build. tools/run-bench chooses among them.
[cc_binary(
    name = name,
    tags = TAGS + ["manual"],
    deps = [":main"] + [TIMED_NAME[suite] for suite in suites],
) for name, suites in {
    "contention": glob(["suites/contention_*.cc"]),
    "grid": GRID,
    "headline": GRID + INLINED + [
        "suites/batches_ours.cc",
        "suites/batches_peers.cc",
        "suites/consuming.cc",
    ],
    "inlined": INLINED,
    "latency": glob(["suites/latency_*.cc"]),
    "waiting": WAITING,
}.items()]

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
