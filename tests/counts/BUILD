load("//tests/support:deps.bzl", "TEST_DEPS")
load("//tools:kinds.bzl", "cc_test")

cc_test(
    name = "counts",
    srcs = [
        "counting_backend.h",
        "counts_test.cc",
        "simulation.h",
    ],
    copts = ["-O1"],
    data = ["//docs:many-cores.md"],
    local_defines = ["NDEBUG"],
    # Sanitizers and QEMU would only slow down one thread that switches stacks.
    tags = [
        "host_only",
        "run_once",
    ],
    deps = TEST_DEPS,
)
