"""Pins the instructions that functions compile to. See docs/instruction-checks.md."""

load("@rules_cc//cc:defs.bzl", "CcInfo", "cc_common")
load("//tools:python.bzl", "LAUNCHER_ATTRS", "python_launcher")

_ARM = ["-mno-outline-atomics", "-mbranch-protection=none"]
_TARGETS = {
    "armv8": ("aarch64", ["-march=armv8-a"] + _ARM),
    "neoverse_n1": ("aarch64", ["-mcpu=neoverse-n1", "-DACQREL_ARM_RCPC"] + _ARM),
    "x86_64": ("x86_64", ["-march=x86-64", "-fcf-protection=none"]),
}

_JobsInfo = provider("What main.py is to do, and the listings that it reads.", fields = ["jobs", "listings"])

def _disassemble(ctx, compiler, target):
    context = cc_common.merge_cc_infos(cc_infos = [dep[CcInfo] for dep in ctx.attr.deps]).compilation_context
    cpu, flags = _TARGETS[target]
    listing = ctx.actions.declare_file("%s/%s_%s.txt" % (ctx.label.name, target, compiler))
    args = ctx.actions.args()
    args.add_all([listing, compiler, cpu, ctx.file.src] + flags + ctx.attr.copts)
    args.add_all(context.defines, format_each = "-D%s")
    args.add_all(context.includes, before_each = "-I")
    args.add_all(context.quote_includes, before_each = "-iquote")
    args.add_all(context.system_includes, before_each = "-isystem")
    ctx.actions.run(
        executable = ctx.file._disassemble,
        arguments = [args],
        inputs = depset([ctx.file.src], transitive = [context.headers]),
        outputs = [listing],
        use_default_shell_env = True,
        mnemonic = "Disassemble",
    )
    return listing

def _listings_impl(ctx):
    jobs, listings = [], []
    for target in ctx.attr.targets:
        for compiler in ctx.attr.compilers:
            if target not in _TARGETS or compiler not in ["gcc", "clang"]:
                fail("no configuration %s, %s: targets are %s; compilers are gcc and clang" %
                     (target, compiler, ", ".join(_TARGETS)))
            listings.append(_disassemble(ctx, compiler, target))
            folder = "/".join([part for part in [ctx.label.package, ctx.attr.goldens] if part])
            jobs.append(json.encode({
                "golden": "%s/%s_%s.txt" % (folder, target, compiler) if ctx.attr.goldens else "",
                "keep": ctx.attr.keep,
                "listing": listings[-1].short_path,
                "rules": ctx.attr.rules,
                "target": target,
                "update_label": "//%s:%s" % (ctx.label.package, ctx.attr.update_name),
            }))
    return [DefaultInfo(files = depset(listings)), _JobsInfo(jobs = jobs, listings = listings)]

_listings = rule(_listings_impl, attrs = {
    "compilers": attr.string_list(default = ["gcc", "clang"], allow_empty = False),
    "copts": attr.string_list(),
    "deps": attr.label_list(providers = [CcInfo]),
    "goldens": attr.string(),
    "keep": attr.string(default = "all", values = ["all", "memory"]),
    "rules": attr.string_list_dict(),
    "src": attr.label(allow_single_file = True, mandatory = True),
    "targets": attr.string_list(default = _TARGETS.keys(), allow_empty = False),
    "update_name": attr.string(),
    "_disassemble": attr.label(default = Label("//asm_golden:disassemble.sh"), allow_single_file = True),
})

def _launch(ctx, mode):
    infos = [target[_JobsInfo] for target in ctx.attr.listings]
    files = ctx.files._modules + ctx.files.goldens + [file for info in infos for file in info.listings]
    jobs = [job for info in infos for job in info.jobs]
    return [python_launcher(ctx, ctx.file._main, [mode] + jobs, ctx.runfiles(files))]

def _check_impl(ctx):
    return _launch(ctx, "check")

def _update_impl(ctx):
    return _launch(ctx, "update")

_RUNNER_ATTRS = dict(
    LAUNCHER_ATTRS,
    goldens = attr.label_list(allow_files = True),
    listings = attr.label_list(providers = [_JobsInfo]),
    _main = attr.label(default = Label("//asm_golden:main.py"), allow_single_file = True),
    _modules = attr.label(default = Label("//asm_golden:modules")),
)

_golden_test = rule(_check_impl, attrs = _RUNNER_ATTRS, test = True)
_golden_update = rule(_update_impl, attrs = _RUNNER_ATTRS, executable = True)

def asm_golden_test(name, src, goldens = None, tags = [], visibility = None, **kwargs):
    """Tests the extern "C" functions of `src`. `bazel run :NAME.update` writes the goldens.

    Args:
      name: Of the test.
      src: One C++ source.
      goldens: A folder of this package. Without it only the rules are checked.
      tags: As usual.
      visibility: As usual.
      **kwargs: `deps`, `copts`, `rules`, `keep`, `compilers` and `targets`.
    """
    if not goldens and not kwargs.get("rules"):
        fail("%s would check nothing: give it goldens, rules or both" % name)
    common = {"tags": tags, "testonly": True, "visibility": visibility}
    _listings(name = name + ".listings", src = src, goldens = goldens, update_name = name + ".update", **dict(common, **kwargs))
    _golden_test(
        name = name,
        size = "small",
        goldens = native.glob([goldens + "/*.txt"], allow_empty = True) if goldens else [],
        listings = [name + ".listings"],
        **common
    )
    asm_golden_update(name = name + ".update", tests = [name], tags = tags, visibility = visibility)

def asm_golden_update(name, tests, **kwargs):
    """Rewrites the goldens of several tests, or none if any of them breaks a rule."""
    _golden_update(name = name, testonly = True, listings = [test + ".listings" for test in tests], **kwargs)
