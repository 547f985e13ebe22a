load("@acqrel//asm_golden:defs.bzl", "asm_golden_test", "herd_test")
load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

cc_library(
    name = "deque",
    hdrs = ["deque.h"],
    deps = ["@acqrel//arch"],
)

cc_test(
    name = "model",
    size = "small",
    srcs = ["model_test.cc"],
    deps = [
        ":deque",
        "@acqrel//arch:model",
    ],
)

RULES = {
    "deque_*": ["as_written"],
    "deque_pop": ["between:release,full_fence,update"],
    "deque_push": [
        "has:stlr",
        "no_fence",
        "no_rmw",
    ],
    "deque_steal": ["before:full_fence,update"],
}

asm_golden_test(
    name = "rules",
    src = "probes.cc",
    rules = RULES,
    deps = [":deque"],
)

herd_test(
    name = "herd",
    src = "programs.cc",
    targets = [
        "armv8",
        "neoverse_n1",
    ],
    deps = [":deque"],
)

BUGS = [
    "counting_push",
    "relaxed_steal",
    "unfenced_pop",
]

[asm_golden_test(
    name = "rules_with_" + bug,
    src = "probes.cc",
    compilers = ["gcc"],
    copts = ["-DPLANTED=" + bug],
    rules = RULES,
    tags = ["manual"],
    deps = [":deque"],
) for bug in BUGS]

cc_test(
    name = "rules_with_bugs",
    size = "small",
    srcs = ["rules_test.cc"],
    data = ["rules_with_" + bug for bug in BUGS],
)
