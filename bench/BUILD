load("//tools:kinds.bzl", "cc_binary", "cc_library")
load("//tools:python.bzl", "python_test")
load("//tools:unity.bzl", "unity_library", "unity_test")
load("//tools/host:needs.bzl", "needs")

# The peers are found in the system's include path, so all of this is host_only.
TAGS = [
    "host_only",
    "run_once",
]

# Or where a short loop happens to lie decides its comparison.
ALIGNED = ["-falign-loops=64"]

AT_O3 = ["-O3"] + ALIGNED

# As most programs are built: not for this host's own vector instructions.
AT_O2 = {
    "@platforms//cpu:x86_64": ["-O2"] + ALIGNED + ["-march=x86-64"],
    "//conditions:default": ["-O2"] + ALIGNED,
}

unity_library(
    name = "harness",
    srcs = glob(
        ["harness/*.cc"],
        exclude = ["harness/*_test.cc"],
    ),
    hdrs = glob(["harness/*.h"]),
    # For harness/host.cc, which states them beside the figures.
    copts = ["'-DACQREL_BENCH_AT_O3=\"%s\"'" % " ".join(AT_O3)] + select({
        condition: ["'-DACQREL_BENCH_AT_O2=\"%s\"'" % " ".join(flags)]
        for condition, flags in AT_O2.items()
    }),
    tags = TAGS,
    deps = ["@google_benchmark//:benchmark"],
)

# Only tools/run-bench on Arm puts anything there.
cc_library(
    name = "borrowed",
    includes = ["borrowed/usr/include"],
    tags = TAGS,
    textual_hdrs = glob(
        ["borrowed/usr/include/**"],
        allow_empty = True,
    ),
)

WITH_QUEUES = [
    "suites/broadcast_fan.h",
    "suites/inlined_ours.h",
    "suites/spsc_queues.h",
    "suites/through.h",
]

# What a workload or a suite may include.
BASE = [
    ":borrowed",
    ":harness",
    "//arch",
    "//arch:atomic_ops_header",
    "@acqrel_host//:headers",
    "@dpdk",
    "@google_benchmark//:benchmark",
    "@iceoryx",
    "@tbb",
]

# Without //queue, so that a change there does not compile suites/*_peers.cc again.
cc_library(
    name = "workloads",
    hdrs = glob(
        [
            "*.h",
            "peers/*.h",
            "suites/*.h",
            "workloads/*.h",
        ],
        exclude = WITH_QUEUES,
    ),
    features = ["-parse_headers"],  # Each would parse every peer again, for minutes in all.
    tags = TAGS,
    deps = BASE,
)

FOR_PEERS = BASE + [":workloads"]

cc_library(
    name = "our_workloads",
    hdrs = WITH_QUEUES,
    features = ["-parse_headers"],
    tags = TAGS,
    deps = FOR_PEERS + ["//queue"],
)

FOR_OURS = FOR_PEERS + [
    ":our_workloads",
    "//queue",
]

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

JOBS = glob(["suites/jobs_*.cc"])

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
    # Optimisers warn of the peers' inlined code. :tested_suites gets the warnings.
    # harness/host.cc must name the same suites for AT_O2.
    copts = ["-w"] + (select(AT_O2) if suite in GRID + JOBS + WAITING or "_o2_" in suite else AT_O3),
    tags = TAGS + ["manual"],
    deps = FOR_PEERS if suite.endswith(("_peers.cc", "_earlier.cc", "_rows.cc")) else FOR_OURS,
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
    deps = FOR_OURS,
)

cc_library(
    name = "main",
    srcs = [
        "main.cc",
        "suites/suites.h",
    ],
    tags = TAGS,
    deps = [
        ":harness",
        "@google_benchmark//:benchmark",
    ],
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
    "jobs": JOBS,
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
        "@google_benchmark//:benchmark",
        "@googletest//:gtest",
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
    target_compatible_with = needs(
        "libasio-dev",
        "libatomic-ops-dev",
        "libatomic-queue-dev",
        "libboost-dev",
        "libck-dev",
        "libconcurrentqueue-dev",
        "libreaderwriterqueue-dev",
        "libtbb-dev",
        "libxenium-dev",
    ),
)
