load("//tests/support:deps.bzl", "TEST_DEPS")
load("//tools:kinds.bzl", "cc_test")
load("//tools:unity.bzl", "unity_test")

unity_test(
    name = "shared",
    srcs = glob(
        ["*_test.cc"],
        exclude = [
            "deployment_test.cc",
            "inspect_test.cc",
            "no_membarrier_test.cc",
            "system_calls_test.cc",
        ],
    ),
    hdrs = glob(["*.h"]),
    data = ["segments_v1.txt"],
    shard_count = 2,
    deps = TEST_DEPS,
)

cc_test(
    name = "deployment_test",
    srcs = ["deployment_test.cc"] + glob(["*.h"]),
    env = {"ACQREL_MAY_SKIP": "they need root's rights"},
    tags = [
        "host_only",  # QEMU has no seccomp.
        "no-sandbox",  # In which root cannot change its user.
        "run_once",
    ],
    deps = TEST_DEPS,
)

cc_test(
    name = "system_calls_test",
    srcs = ["system_calls_test.cc"] + glob(["*.h"]),
    tags = [
        "host_only",  # QEMU has no seccomp.
        "run_once",
    ],
    deps = TEST_DEPS,
)

cc_test(
    name = "no_membarrier_test",
    srcs = ["no_membarrier_test.cc"],
    local_defines = ["ACQREL_NO_MEMBARRIER"],
    tags = [
        "host_only",  # QEMU has no seccomp.
        "run_once",
    ],
    deps = TEST_DEPS,
)

cc_test(
    name = "inspect_test",
    srcs = ["inspect_test.cc"],
    data = ["//tools:inspect"],
    # An emulated process cannot start another program of its kind.
    tags = [
        "host_only",
        "run_once",
    ],
    deps = TEST_DEPS,
)
