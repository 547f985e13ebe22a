"""Compiles one source for each compiler and target, whatever the build's own toolchain."""

load("@rules_cc//cc:defs.bzl", "CcInfo", "cc_common")
load("//tools:python.bzl", "HOST_ATTRS")

_ARM = ["-mno-outline-atomics", "-mbranch-protection=none"]

_TARGETS = {
    "armv8": ("aarch64", ["-march=armv8-a"] + _ARM),
    "neoverse_n1": ("aarch64", ["-mcpu=neoverse-n1", "-DACQREL_ARM_RCPC"] + _ARM),
    "x86_64": ("x86_64", ["-march=x86-64", "-fcf-protection=none"]),
}

COMPILE_ATTRS = {
    "compilers": attr.string_list(default = ["gcc", "clang"], allow_empty = False),
    "copts": attr.string_list(),
    "deps": attr.label_list(providers = [CcInfo]),
    "src": attr.label(allow_single_file = True, mandatory = True),
    "targets": attr.string_list(default = _TARGETS.keys(), allow_empty = False),
    "_disassemble": attr.label(default = Label("//asm_golden:disassemble.sh"), allow_single_file = True),
    "_llvm": attr.label(default = Label("//tools:llvm"), allow_single_file = True),
    "_runtime": attr.label(default = Label("//asm_golden/herd:runtime.cc"), allow_single_file = True),
    "_sources": attr.label(default = Label("//asm_golden:sources.py"), allow_single_file = True),
}
COMPILE_ATTRS.update(HOST_ATTRS)

def configurations(ctx):
    """The pairs of a target and a compiler that a rule with COMPILE_ATTRS asks for.

    Args:
      ctx: The rule's context.

    Returns:
      A list of those pairs.
    """
    pairs = [(target, compiler) for target in ctx.attr.targets for compiler in ctx.attr.compilers]
    for target, compiler in pairs:
        if target not in _TARGETS or compiler not in ["gcc", "clang"]:
            fail("no configuration %s, %s: targets are %s; compilers are gcc and clang" %
                 (target, compiler, ", ".join(_TARGETS)))
    return pairs

def disassemble(ctx, compiler, target, mode):
    """Runs disassemble.sh.

    Args:
      ctx: Of a rule with COMPILE_ATTRS.
      compiler: "gcc" or "clang".
      target: One of _TARGETS.
      mode: As disassemble.sh describes.

    Returns:
      The listing, and then the image if there is one.
    """
    context = cc_common.merge_cc_infos(cc_infos = [dep[CcInfo] for dep in ctx.attr.deps]).compilation_context
    cpu, flags = _TARGETS[target]
    name = "%s/%s_%s.txt" % (ctx.label.name, target, compiler)
    outputs = [ctx.actions.declare_file(name + suffix) for suffix in (["", ".elf"] if mode == "image" else [""])]
    tools = [ctx.file._llvm, ctx.file._runtime if mode == "image" else ctx.file._sources]
    args = ctx.actions.args()
    args.add_all(tools + [mode, outputs[0], compiler, cpu, ctx.file.src] + flags + ctx.attr.copts)
    args.add_all(context.defines, format_each = "-D%s")
    args.add_all(context.includes, before_each = "-I")
    args.add_all(context.quote_includes, before_each = "-iquote")
    args.add_all(context.system_includes, before_each = "-isystem")
    args.add_all(getattr(context, "external_includes", []), before_each = "-isystem")
    ctx.actions.run_shell(
        command = 'source "$1" && exec "${@:2}"',
        arguments = [ctx.file._env.path, ctx.file._disassemble.path, args],
        inputs = depset([ctx.file.src, ctx.file._disassemble] + tools + ctx.files._tools, transitive = [context.headers]),
        outputs = outputs,
        use_default_shell_env = True,
        mnemonic = "Disassemble",
    )
    return outputs
