load("//asm_golden:defs.bzl", "herd_images", "herd_test")
load("//tools:header_library.bzl", "header_library")
load("//tools:kinds.bzl", "kinds")
load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "CROSS_GCC", "needs")
load(":host.bzl", "needs_unicorn", "test_variable")

exports_files([
    "main.py",
    "program.h",
    "runtime.cc",
])

filegroup(
    name = "modules",
    srcs = glob(
        ["*.py"],
        exclude = ["*_test.py"],
    ),
    visibility = ["//visibility:public"],
)

header_library(
    name = "program",
    visibility = ["//visibility:public"],
)

# Newer Bazels show --test_env only to what is testonly.
test_variable(
    name = "herd7_variable",
    testonly = True,
    variable = "HERD7",
    visibility = ["//visibility:public"],
)

config_setting(
    name = "is_named",
    testonly = True,
    flag_values = {":herd7_variable": "set"},
    visibility = ["//visibility:public"],
)

TAGS = [
    "host_only",
    "run_once",
]

NEEDS = needs(CROSS_GCC, "clang", "libatomic-ops-dev") + kinds(TAGS)

herd_test(
    name = "shapes",
    src = "shapes.cc",
    tags = TAGS + ["herd7"],
    target_compatible_with = NEEDS,
    deps = [
        "//tests/litmus:shapes",
        "//tests/support:atomic_ops_backend",
    ],
)

herd_test(
    name = "structures",
    timeout = "long",  # herd7 takes over three minutes of one core.
    src = "structures.cc",
    tags = TAGS + ["herd7"],
    target_compatible_with = NEEDS,
    targets = [
        "armv8",
        "neoverse_n1",
    ],
    deps = [
        "//queue",
        "//tests/support:atomic_ops_backend",
    ],
)

herd_test(
    name = "mistakes",
    src = "mistakes.cc",
    compilers = ["gcc"],
    tags = TAGS + ["manual"],
    target_compatible_with = needs(CROSS_GCC),
    targets = ["armv8"],
    deps = ["//arch"],
)

python_test(
    name = "mistakes_test",
    data = [":mistakes"],
    main = "mistakes_test.py",
    tags = TAGS,
)

herd_images(
    name = "images",
    testonly = True,
    src = "mistakes.cc",
    compilers = ["gcc"],
    tags = TAGS + ["manual"],
    target_compatible_with = needs(CROSS_GCC) + needs_unicorn(),
    targets = ["armv8"],
    deps = [
        ":program",
        "//arch",
    ],
)

python_test(
    name = "litmus_test",
    size = "small",
    data = [
        ":images",
        ":modules",
        "//asm_golden:modules",
    ],
    main = "litmus_test.py",
    tags = TAGS,
)
