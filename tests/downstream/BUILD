load("@acqrel//asm_golden:defs.bzl", "asm_golden_test")
load("@rules_cc//cc:defs.bzl", "cc_test")

cc_test(
    name = "main",
    size = "small",
    srcs = ["main.cc"],
    local_defines = select({
        ":asm": ["EXPECTED_BACKEND=AsmBackend"],
        ":builtin": ["EXPECTED_BACKEND=BuiltinBackend"],
        "//conditions:default": [],
    }),
    deps = [
        "@acqrel//queue",
    ],
)

config_setting(
    name = "asm",
    define_values = {"acqrel_backend": "asm"},
)

config_setting(
    name = "builtin",
    flag_values = {"@acqrel//arch:backend": "builtin"},
)

asm_golden_test(
    name = "hot_path",
    src = "hot_path.cc",
    compilers = ["gcc"],
    goldens = "goldens",
    keep = "memory",
    pin = ["send_*"],
    rules = {
        "send_*": [
            "has_release",
            "as_written",
            "count:release=1",
            "no_call",
            "no_rmw",
            "max_instructions:2",
            "max_stores:1",
        ],
        "submit_*": [
            "as_written",
            "after:store@elements.h,release",
            "has:acquire",  # In the slow path.
            "no_rmw",
            "max_instructions:50,x86_64=45",
            "max_stores:8",
            "max_bytes:320",
        ],
    },
    deps = [
        "@acqrel//arch",
        "@acqrel//queue:spsc_queue",
    ],
)
