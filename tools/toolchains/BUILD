load("//tools:flags.bzl", "string_flag")
load(":toolchain.bzl", "host_toolchain")

package(default_visibility = ["//:__subpackages__"])

exports_files(["qemu"])

string_flag(
    name = "compiler",
    build_setting_default = "default",
    values = [
        "clang",
        "default",
    ],
)

config_setting(
    name = "clang_by_setting",
    flag_values = {":compiler": "clang"},
)

config_setting(
    name = "clang_by_define",
    define_values = {"acqrel_compiler": "clang"},
)

alias(
    name = "clang",
    actual = select({
        ":clang_by_define": ":clang_by_define",
        "//conditions:default": ":clang_by_setting",
    }),
)

filegroup(name = "no_files")

filegroup(
    name = "clang_files",
    srcs = [
        "clang++",
        "//tools:llvm",
    ],
)

CPUS = [
    "aarch64",
    "x86_64",
]

[platform(
    name = cpu,
    constraint_values = [
        "@platforms//cpu:" + cpu,
        "@platforms//os:linux",
    ],
) for cpu in CPUS]

# Toolchains are tried in the order of their names, so Clang wins when asked for.
[host_toolchain(
    name = "clang_%s_by_%s" % (cpu, way),
    compiler = "clang",
    cpu = cpu,
    target_settings = [":clang_by_" + way],
) for cpu in CPUS for way in [
    "define",
    "setting",
]]

# Cross compilers only: a native build uses the compiler that Bazel finds.
[host_toolchain(
    name = "gcc_" + cpu,
    compiler = "gcc",
    cpu = cpu,
    exec_compatible_with = ["@platforms//cpu:" + host],
) for cpu in CPUS for host in CPUS if host != cpu]
