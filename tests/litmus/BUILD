load("//tests/support:deps.bzl", "TEST_DEPS")
load("//tools:kinds.bzl", "cc_library", "cc_test")

cc_library(
    name = "shapes",
    testonly = True,
    hdrs = ["shapes.h"],
    visibility = [
        "//asm_golden/herd:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = ["//arch"],
)

cc_test(
    name = "litmus",
    srcs = ["litmus_test.cc"],
    copts = ["-O2"],
    # An emulator shows the reordering of its host, not of its guest.
    tags = [
        "host_only",
        "run_once",
    ],
    deps = TEST_DEPS + [
        ":shapes",
    ],
)
