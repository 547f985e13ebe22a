"""C++ toolchains on the Clang and the cross GCC that this host has."""

load("@acqrel_host//:found.bzl", "CLANG", "GCC", "SYSTEM_FOLDERS")
load("@rules_cc//cc:action_names.bzl", "ACTION_NAMES")
load("@rules_cc//cc:cc_toolchain_config_lib.bzl", "feature", "flag_group", "flag_set", "tool_path")
load("@rules_cc//cc:defs.bzl", "cc_common", "cc_toolchain")

_COMPILE = [ACTION_NAMES.c_compile, ACTION_NAMES.cpp_compile, ACTION_NAMES.cpp_header_parsing]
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

def _for_each(name, variable, flags, **kwargs):
    group = flag_group(flags = flags, iterate_over = variable, expand_if_available = variable)
    return feature(name = name, flag_sets = [flag_set(actions = _COMPILE, flag_groups = [group])], **kwargs)

def _header_checks():
    parse = [ACTION_NAMES.cpp_header_parsing]
    return [
        feature(name = "module_maps", enabled = True),
        _flags("use_module_maps", _COMPILE, [
            "-fmodule-name=%{module_name}",
            "-fmodule-map-file=%{module_map_file}",
            "-fmodules-strict-decluse",
            "-Wprivate-header",
            # Or C++20 would take the maps for real modules.
            "-Xclang",
            "-fno-cxx-modules",
        ], enabled = False),
        _for_each(
            "layering_check",
            "dependent_module_map_files",
            ["-fmodule-map-file=%{dependent_module_map_files}"],
            implies = ["use_module_maps"],
        ),
        # Bazel expects an output, which -fsyntax-only does not write.
        _flags("parse_headers", parse, ["-xc++-header", "-fsyntax-only", "--serialize-diagnostics", "%{output_file}"], enabled = False),
    ]

def _config_impl(ctx):
    triple = ctx.attr.cpu + "-linux-gnu"
    gcc = GCC[ctx.attr.cpu]
    if not gcc["g++"]:
        fail("GCC for %s is missing: install g++-%s" % (ctx.attr.cpu, triple.replace("_", "-")))
    tools = {
        tool: gcc[tool] or "/bin/false"
        for tool in ["ar", "cpp", "gcov", "ld", "nm", "objcopy", "objdump", "strip"]
    }
    features = [
        feature(name = "supports_pic", enabled = True),
        _flags("opt", _COMPILE, ["-O2", "-DNDEBUG"], enabled = False),
        _flags("dbg", _COMPILE, ["-g"], enabled = False),
        _for_each("external_include_paths", "external_include_paths", ["-isystem", "%{external_include_paths}"]),
    ]
    if ctx.attr.compiler == "clang":
        if not CLANG:
            fail("Clang is missing: install clang")
        tools["gcc"] = CLANG
        features.append(_flags("target", _COMPILE + _LINK, ["--target=" + triple]))
        features.append(_flags("lld", _LINK, ["-fuse-ld=lld"]))
        features += _header_checks()
    else:
        tools["gcc"] = gcc["g++"]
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
        cxx_builtin_include_directories = SYSTEM_FOLDERS,
        features = features,
    )

_config = rule(_config_impl, attrs = {"compiler": attr.string(), "cpu": attr.string()})

def host_toolchain(name, compiler, cpu, **kwargs):
    """Declares one toolchain.

    Args:
      name: Of the `toolchain` target.
      compiler: "gcc" or "clang".
      cpu: The target, "aarch64" or "x86_64".
      **kwargs: Passed to `toolchain`.
    """

    # "manual", or //... would fail on a host that lacks the compiler.
    _config(name = name + "_config", compiler = compiler, cpu = cpu, tags = ["manual"])
    cc_toolchain(
        name = name + "_cc",
        tags = ["manual"],
        module_map = "@acqrel_host//:system.modulemap" if compiler == "clang" else None,
        supports_header_parsing = compiler == "clang",
        toolchain_config = name + "_config",
        **{kind + "_files": ":no_files" for kind in ["all", "compiler", "dwp", "linker", "objcopy", "strip"]}
    )
    native.toolchain(
        name = name,
        target_compatible_with = ["@platforms//cpu:" + cpu, "@platforms//os:linux"],
        toolchain = name + "_cc",
        toolchain_type = "@bazel_tools//tools/cpp:toolchain_type",
        **kwargs
    )
