load("@rules_cc//cc:defs.bzl", "cc_test")

TAGS = {
    "elements_test.cc": ["one_thread"],
    # The sanitizers have an operator new of their own.
    "footprint_test.cc": ["unsanitized"],
    "gate_test.cc": ["one_thread"],
    "in_place_test.cc": ["one_thread"],
    "lossy_test.cc": ["one_thread"],
    "queue_test.cc": ["one_thread"],
    "record_test.cc": ["one_thread"],
    "result_test.cc": ["one_thread"],
}

[cc_test(
    name = source[:-len(".cc")],
    srcs = [source],
    tags = TAGS.get(source, []),
    deps = ["//tests/support"],
) for source in glob(["*_test.cc"])]

# The conformance suite again, at each level of optimisation.
[cc_test(
    name = "atomic_%s_test" % name,
    srcs = ["atomic_test.cc"],
    copts = flags,
    linkopts = flags,
    tags = ["unsanitized"],
    deps = ["//tests/support"],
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
    deps = ["//tests/support"],
)
