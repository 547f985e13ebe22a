load("//tests/support:deps.bzl", "TEST_DEPS")
load("//tools:kinds.bzl", "cc_test")
load("//tools:unity.bzl", "unity_test")

THREADED = [
    "atomic_test.cc",
    "broadcast_test.cc",
    "byte_stream_test.cc",
    "element_types_test.cc",
    "lifetime_test.cc",
    "lock_free_test.cc",
    "progress_test.cc",
    "stalls_test.cc",
    "waiting_test.cc",
]

# The ways in which a queue fits into a program.
INTEGRATION = [
    "channel_test.cc",
    "consuming_test.cc",
    "memory_test.cc",
    "stopping_test.cc",
    "wait_set_test.cc",
]

unity_test(
    name = "threaded_test",
    srcs = THREADED,
    deps = TEST_DEPS,
)

unity_test(
    name = "integration_test",
    srcs = INTEGRATION,
    deps = TEST_DEPS,
)

cc_test(
    name = "asio_test",
    srcs = ["asio_test.cc"],
    env = {"ACQREL_MAY_SKIP": "they need a newer Asio, which tools/run-asio has"},
    deps = TEST_DEPS + [
        "//queue:asio",
        "@asio",
    ],
)

unity_test(
    name = "one_thread_test",
    srcs = glob(
        ["*_test.cc"],
        exclude = THREADED + INTEGRATION + [
            "asio_test.cc",
            "clock_test.cc",
            "footprint_test.cc",
            "real_time_test.cc",
        ],
    ),
    tags = ["one_thread"],
    deps = TEST_DEPS,
)

cc_test(
    name = "clock_test",
    srcs = ["clock_test.cc"],
    # The sanitizers have a clock_gettime of their own.
    tags = [
        "run_once",
        "unsanitized",
    ],
    deps = TEST_DEPS,
)

cc_test(
    name = "footprint_test",
    srcs = ["footprint_test.cc"],
    # The sanitizers have an operator new of their own.
    tags = ["unsanitized"],
    deps = TEST_DEPS,
)

cc_test(
    name = "real_time_test",
    srcs = ["real_time_test.cc"],
    env = {"ACQREL_MAY_SKIP": "they need the right to use SCHED_FIFO and SCHED_DEADLINE"},
    tags = [
        "host_only",
        "no-sandbox",  # In which root cannot raise its priority.
        "run_once",
    ],
    deps = TEST_DEPS,
)

# The conformance suite again, at each level of optimisation.
[cc_test(
    name = "atomic_%s_test" % name,
    srcs = ["atomic_test.cc"],
    copts = flags,
    # Bazel may have chosen lld, which takes GCC's objects under -flto for empty ones.
    features = ["-supports_start_end_lib"],
    linkopts = flags + select({
        "//tools/toolchains:clang": [],
        "//conditions:default": ["-fuse-ld=bfd"],
    }),
    tags = ["unsanitized"],
    deps = TEST_DEPS,
) for name, flags in {
    "o1": ["-O1"],
    "o2": ["-O2"],
    "o3_lto": [
        "-O3",
        "-flto",
    ],
}.items()]

# So that --config=aarch64 covers both forms of the assembly backend.
cc_test(
    name = "atomic_lse_test",
    srcs = ["atomic_test.cc"],
    copts = [
        "-O2",
        "-mcpu=neoverse-n1",
        "-DACQREL_ARM_RCPC",
    ],
    target_compatible_with = ["@platforms//cpu:aarch64"],
    deps = TEST_DEPS,
)
