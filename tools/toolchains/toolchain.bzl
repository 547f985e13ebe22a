"""C++ toolchains on Debian's compilers, whose paths are the same on every host."""

load("@rules_cc//cc:action_names.bzl", "ACTION_NAMES")
load("@rules_cc//cc:cc_toolchain_config_lib.bzl", "feature", "flag_group", "flag_set", "tool_path")
load("@rules_cc//cc:defs.bzl", "cc_common", "cc_toolchain")

_COMPILE = [ACTION_NAMES.c_compile, ACTION_NAMES.cpp_compile]
_LINK = [
    ACTION_NAMES.cpp_link_executable,
    ACTION_NAMES.cpp_link_dynamic_library,
    ACTION_NAMES.cpp_link_nodeps_dynamic_library,
]

def _flags(name, actions, flags, enabled = True):
    return feature(
        name = name,
        enabled = enabled,
        flag_sets = [flag_set(actions = actions, flag_groups = [flag_group(flags = flags)])],
    )

def _config_impl(ctx):
    triple = ctx.attr.cpu + "-linux-gnu"
    tools = {
        tool: "/usr/bin/%s-%s" % (triple, tool)
        for tool in ["ar", "cpp", "gcov", "ld", "nm", "objcopy", "objdump", "strip"]
    }
    features = [
        feature(name = "supports_pic", enabled = True),
        _flags("opt", _COMPILE, ["-O2", "-DNDEBUG"], enabled = False),
        _flags("dbg", _COMPILE, ["-g"], enabled = False),
    ]
    if ctx.attr.compiler == "clang":
        tools["gcc"] = "clang++"  # The script in this folder.
        features.append(_flags("target", _COMPILE + _LINK, ["--target=" + triple]))
        features.append(_flags("lld", _LINK, ["-fuse-ld=lld"]))
    else:
        tools["gcc"] = "/usr/bin/%s-g++" % triple
    return cc_common.create_cc_toolchain_config_info(
        ctx = ctx,
        toolchain_identifier = ctx.label.name,
        host_system_name = "local",
        target_system_name = triple,
        target_cpu = ctx.attr.cpu,
        target_libc = "glibc",
        compiler = ctx.attr.compiler,
        abi_version = "local",
        abi_libc_version = "local",
        tool_paths = [tool_path(name = name, path = path) for name, path in tools.items()],
        cxx_builtin_include_directories = ["/usr"],
        features = features,
    )

_config = rule(_config_impl, attrs = {"compiler": attr.string(), "cpu": attr.string()})

def debian_toolchain(name, compiler, cpu, **kwargs):
    """Declares one toolchain.

    Args:
      name: Of the `toolchain` target.
      compiler: "gcc" or "clang".
      cpu: The target, "aarch64" or "x86_64".
      **kwargs: Passed to `toolchain`.
    """
    _config(name = name + "_config", compiler = compiler, cpu = cpu)
    cc_toolchain(
        name = name + "_cc",
        toolchain_config = name + "_config",
        **{
            kind + "_files": ":clang_files" if compiler == "clang" else ":no_files"
            for kind in ["all", "compiler", "dwp", "linker", "objcopy", "strip"]
        }
    )
    native.toolchain(
        name = name,
        target_compatible_with = ["@platforms//cpu:" + cpu, "@platforms//os:linux"],
        toolchain = name + "_cc",
        toolchain_type = "@bazel_tools//tools/cpp:toolchain_type",
        **kwargs
    )
