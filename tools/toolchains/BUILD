load(":toolchain.bzl", "host_toolchain")

package(default_visibility = ["//:__subpackages__"])

exports_files(["qemu"])

config_setting(
    name = "clang",
    define_values = {"acqrel_compiler": "clang"},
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
    name = "clang_" + cpu,
    compiler = "clang",
    cpu = cpu,
    target_settings = [":clang"],
) for cpu in CPUS]

# Cross compilers only: a native build uses the compiler that Bazel finds.
[host_toolchain(
    name = "gcc_" + cpu,
    compiler = "gcc",
    cpu = cpu,
    exec_compatible_with = ["@platforms//cpu:" + host],
) for cpu in CPUS for host in CPUS if host != cpu]
