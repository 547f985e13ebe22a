"""Pins the instructions that functions compile to. See docs/instruction-checks.md."""

load("@acqrel_host//:found.bzl", "MISSING", "TEST_ON_HOST")
load("//asm_golden/herd:host.bzl", "needs_herd7", "needs_unicorn")
load("//tools:python.bzl", "LAUNCHER_ATTRS", "python_launcher")
load("//tools/host:clang.bzl", "OLDEST_CLANG")
load(":compile.bzl", "COMPILE_ATTRS", "configurations", "disassemble")

_JobsInfo = provider("What main.py is to do, and the listings that it reads.", fields = ["jobs", "listings", "oldest_clang"])

# Any other rule needs debugging information, which is slow to read.
_NEED_NO_SOURCES = ["atomic_mapping", "max_bytes"]

# A queue's slow path, without the parts that sleep, that wake a sleeper and that finish a close.
_SLOW_PATH = ["claim_slowly", "-acqrel::finish_closing", "-acqrel::wait_by_clock", "-acqrel::wake_sleepers"]

def _listings_impl(ctx):
    jobs, listings = [], []
    names = [rule.partition(":")[0] for rules in ctx.attr.rules.values() for rule in rules]
    has_sources = ctx.attr.keep in ["accesses", "fast_path"] or ctx.attr.pin_whole or any([name not in _NEED_NO_SOURCES for name in names])
    folder = "/".join([part for part in [ctx.label.package, ctx.attr.goldens] if part])
    version = "{version}" if ctx.attr.per_version else ""
    for target in ctx.attr.pin_targets:
        if target not in ctx.attr.targets:
            fail("%s is in 'pin_targets', but not in 'targets'" % target)
    for target, compiler in configurations(ctx):
        is_pinned = ctx.attr.goldens and target in (ctx.attr.pin_targets or ctx.attr.targets)
        listings += disassemble(ctx, compiler, target, "sources" if has_sources else "plain")
        jobs.append(json.encode({
            "bounds_for": ctx.attr.bounds_for,
            "fast_calls": ctx.attr.fast_calls,
            "follow": ctx.attr.follow,
            "golden": "%s/%s_%s%s.txt" % (folder, target, compiler, version) if is_pinned else "",
            "keep": ctx.attr.keep,
            "listing": listings[-1].short_path,
            "oldest_clang": ctx.attr.oldest_clang,
            "pin": ctx.attr.pin,
            "pin_whole": ctx.attr.pin_whole,
            "rules": ctx.attr.rules,
            "target": target,
            "through": ctx.attr.through,
            "update_label": "//%s:%s" % (ctx.label.package, ctx.attr.update_name),
        }))
    return [DefaultInfo(files = depset(listings)), _JobsInfo(jobs = jobs, listings = listings, oldest_clang = ctx.attr.oldest_clang)]

_listings = rule(_listings_impl, attrs = dict(
    COMPILE_ATTRS,
    bounds_for = attr.string_list(),
    fast_calls = attr.string_list(),
    follow = attr.string_list(default = _SLOW_PATH),
    goldens = attr.string(),
    keep = attr.string(default = "all", values = ["accesses", "all", "fast_path", "memory"]),
    oldest_clang = attr.int(default = OLDEST_CLANG),
    per_version = attr.bool(),
    pin = attr.string_list(default = ["*"], allow_empty = False),
    pin_targets = attr.string_list(),
    pin_whole = attr.string_list(),
    rules = attr.string_list_dict(),
    through = attr.string_dict(),
    update_name = attr.string(),
))

def _warn_of_skips(ctx, listings, oldest_clang):
    """Bazel shows what an action prints, but nothing of a test that passes."""
    stamp = ctx.actions.declare_file(ctx.label.name + ".warned")
    ctx.actions.run_shell(
        command = """
            stamp=$1 label=$2 listings=$3 oldest=$4 && shift 4 && touch "$stamp"
            for listing in $listings; do head -n1 "$listing"; done | cut -d' ' -f1,2 | sort -u |
                while read -r compiler; do
                    major=${compiler%%.*}
                    if [[ $major == clang* ]] && ((${major#* } < oldest)); then
                        echo "SKIPPED: $label will not check $compiler, since it needs clang $oldest or later."
                    elif (($#)) && ! grep -qE "^# ($compiler|$major)\\s*$" "$@"; then
                        echo "SKIPPED: $label has no goldens of $compiler, so only its rules will run."
                    fi
                done""",
        arguments = [stamp.path, str(ctx.label), " ".join([file.path for file in listings]), str(oldest_clang)] +
                    [file.path for file in ctx.files.goldens],
        inputs = listings + ctx.files.goldens,
        outputs = [stamp],
        use_default_shell_env = True,
        mnemonic = "FindGoldens",
    )
    return stamp

def _launch(ctx, mode):
    infos = [target[_JobsInfo] for target in ctx.attr.listings]
    listings = [file for info in infos for file in info.listings]
    files = ctx.files._modules + ctx.files.goldens + listings
    if mode == "check":
        files.append(_warn_of_skips(ctx, listings, max([info.oldest_clang for info in infos])))
    jobs = [job for info in infos for job in info.jobs]
    return [python_launcher(ctx, ctx.file.main, [mode] + jobs, ctx.runfiles(files))]

def _check_impl(ctx):
    return _launch(ctx, "check")

def _update_impl(ctx):
    return _launch(ctx, "update")

def _lengths_impl(ctx):
    return _launch(ctx, "lengths")

_RUNNER_ATTRS = dict(
    LAUNCHER_ATTRS,
    goldens = attr.label_list(allow_files = True),
    listings = attr.label_list(providers = [_JobsInfo]),
    main = attr.label(default = Label("//asm_golden:main.py"), allow_single_file = True),
    _modules = attr.label(default = Label("//asm_golden:modules")),
)

_golden_test = rule(_check_impl, attrs = _RUNNER_ATTRS, test = True, **TEST_ON_HOST)
_golden_update = rule(_update_impl, attrs = _RUNNER_ATTRS, executable = True)
_lengths = rule(_lengths_impl, attrs = _RUNNER_ATTRS, executable = True)

def asm_golden_test(name, src, goldens = None, tags = [], visibility = None, timeout = None, **kwargs):
    """Tests the extern "C" functions of `src`. `bazel run :NAME.update` writes the goldens.

    `bazel run :NAME.lengths` prints what the rules on length count.

    Args:
      name: Of the test.
      src: One C++ source.
      goldens: A folder of this package. Without it only the rules are checked.
      tags: As usual.
      visibility: As usual.
      timeout: As usual.
      **kwargs: `deps`, `copts`, `rules`, `follow`, `fast_calls`, `through`, `bounds_for`, `keep`,
        `pin`, `pin_whole`, `pin_targets`, `per_version`, `oldest_clang`, `compilers` and `targets`.
    """
    if not goldens and not kwargs.get("rules"):
        fail("%s would check nothing: give it goldens, rules or both" % name)
    if kwargs.get("compilers") == ["clang"] and "oldest_clang" not in kwargs and "clang" in MISSING:
        missing = str(Label("@acqrel_host//:install_" + MISSING["clang"]))
        kwargs["target_compatible_with"] = kwargs.get("target_compatible_with", []) + [missing]
    common = {"tags": tags, "testonly": True, "visibility": visibility}
    _listings(name = name + ".listings", src = src, goldens = goldens, update_name = name + ".update", **dict(common, **kwargs))
    _golden_test(
        name = name,
        size = "small",
        timeout = timeout,
        goldens = native.glob([goldens + "/*.txt"], allow_empty = True) if goldens else [],
        listings = [name + ".listings"],
        **common
    )
    asm_golden_update(name = name + ".update", tests = [name], tags = tags, visibility = visibility)
    _lengths(name = name + ".lengths", listings = [name + ".listings"], **common)

def asm_mutation_test(name, tests, **kwargs):
    """For acqrel itself: shows that the rules of several tests notice a weakened order."""
    _golden_test(name = name, main = "mutation_test.py", listings = [test + ".listings" for test in tests], **kwargs)

def asm_golden_update(name, tests, **kwargs):
    """Rewrites the goldens of several tests, or none if any of them breaks a rule."""
    _golden_update(name = name, testonly = True, listings = [test + ".listings" for test in tests], **kwargs)

def _herd_images_impl(ctx):
    outputs = [disassemble(ctx, compiler, target, "image") for target, compiler in configurations(ctx)]
    return [DefaultInfo(files = depset([file for pair in outputs for file in pair]))]

# For acqrel itself: what a herd_test reads, on a host with or without herd7.
herd_images = rule(_herd_images_impl, attrs = COMPILE_ATTRS)

def _herd_impl(ctx):
    files, listings = [], []
    for target, compiler in configurations(ctx):
        outputs = disassemble(ctx, compiler, target, "image")
        files += outputs
        listings.append(outputs[0].short_path)
    return [python_launcher(ctx, ctx.file._main, listings, ctx.runfiles(files + ctx.files._modules))]

_herd_test = rule(
    _herd_impl,
    attrs = dict(
        LAUNCHER_ATTRS.items() + COMPILE_ATTRS.items(),
        _main = attr.label(default = Label("//asm_golden/herd:main.py"), allow_single_file = True),
        _modules = attr.label_list(default = [Label("//asm_golden:modules"), Label("//asm_golden/herd:modules")]),
    ),
    test = True,
    **TEST_ON_HOST
)

def herd_test(name, src, deps = [], target_compatible_with = [], **kwargs):
    """Has herd7 judge the code of the programs in `src`. See docs/herd7.md.

    Bazel skips it on a host without herd7 or Python's unicorn module.

    Args:
      name: Of the test.
      src: One C++ source that includes "acqrel/asm_golden/herd/program.h".
      deps: As usual.
      target_compatible_with: As usual.
      **kwargs: `copts`, `compilers`, `targets`, and the attributes of any test.
    """
    _herd_test(
        name = name,
        src = src,
        deps = deps + [Label("//asm_golden/herd:program")],
        target_compatible_with = target_compatible_with + needs_unicorn() + needs_herd7(),
        **kwargs
    )
