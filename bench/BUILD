load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load("//tools:python.bzl", "python_test")

# The peers are found in the system's include path, so all of this is host_only.
TAGS = [
    "host_only",
    "run_once",
]

cc_library(
    name = "harness",
    srcs = glob(
        ["harness/*.cc"],
        exclude = ["harness/*_test.cc"],
    ),
    hdrs = glob(["harness/*.h"]),
    tags = TAGS,
    deps = ["@google_benchmark//:benchmark"],
)

cc_binary(
    name = "bench",
    srcs = glob([
        "*.h",
        "peers/*.h",
        "suites/*",
        "workloads/*.h",
    ]) + ["main.cc"],
    copts = select({
        # The peers' inlined code sets off warnings that system headers do not hide.
        ":optimised": [
            "-O3",
            "-falign-loops=64",  # Or where a short loop happens to lie decides its contest.
            "-Wno-stringop-overflow",
        ],
        "//conditions:default": [],
    }),
    tags = TAGS,
    visibility = ["//bench:__subpackages__"],
    deps = [
        ":harness",
        "//arch:atomic_ops_backend",
        "//queue",
        "@tbb",
    ],
)

config_setting(
    name = "optimised",
    values = {"compilation_mode": "opt"},
)

cc_test(
    name = "scores_test",
    size = "small",
    srcs = ["harness/scores_test.cc"],
    tags = TAGS,
    deps = [
        ":harness",
        "@googletest//:gtest_main",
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
