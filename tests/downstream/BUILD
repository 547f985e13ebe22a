load("@acqrel//asm_golden:defs.bzl", "asm_golden_test")
load("@rules_cc//cc:defs.bzl", "cc_test")

cc_test(
    name = "main",
    size = "small",
    srcs = ["main.cc"],
    local_defines = select({
        ":asm": ["EXPECTED_BACKEND=AsmBackend"],
        "//conditions:default": [],
    }),
    deps = [
        "@acqrel//queue",
        "@acqrel//queue:spsc_queue",
    ],
)

config_setting(
    name = "asm",
    define_values = {"acqrel_backend": "asm"},
)

asm_golden_test(
    name = "hot_path",
    src = "hot_path.cc",
    compilers = ["gcc"],
    goldens = "goldens",
    keep = "memory",
    rules = {"send_*": [
        "has_release",
        "as_written",
        "count:release=1",
        "no_call",
        "no_rmw",
    ]},
    deps = ["@acqrel//arch"],
)
