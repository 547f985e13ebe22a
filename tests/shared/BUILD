load("@rules_cc//cc:defs.bzl", "cc_test")

[cc_test(
    name = name,
    srcs = [
        name + ".cc",
        "processes.h",
    ],
    data = [
        "segments_v1.txt",
    ] + (["//tools:inspect"] if name == "inspect_test" else []),
    # An emulated process cannot start another program of its kind.
    tags = ["host_only"] if name == "inspect_test" else [],
    deps = ["//tests/support"],
) for name in [source[:-len(".cc")] for source in glob(["*_test.cc"])]]
