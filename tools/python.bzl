"""Runs Python from Bazel, since the py_* rules of Bazel 4 and Bazel 9 share no source."""

load("@acqrel_host//:found.bzl", "TEST_ON_HOST")
load(":kinds.bzl", "by_kind")

# For using the tools that the host has, under Debian's names.
HOST_ATTRS = {
    "_env": attr.label(default = Label("@acqrel_host//:env.sh"), allow_single_file = True),
    "_tools": attr.label(default = Label("@acqrel_host//:tools")),
}

LAUNCHER_ATTRS = dict(
    HOST_ATTRS,
    _launcher = attr.label(default = Label("//tools:python_launcher.sh"), allow_single_file = True),
)

def _quote(word):
    return "'" + word.replace("'", "'\\''") + "'"

def python_launcher(ctx, main, args, runfiles, is_unittest = False):
    """Makes the executable of a rule that has LAUNCHER_ATTRS.

    Args:
      ctx: The rule's context.
      main: The file to run, as a module of its own repository.
      args: Its first arguments.
      runfiles: All else that it reads.
      is_unittest: Whether to report the tests that it skips.

    Returns:
      The rule's DefaultInfo.
    """
    path = main.owner.package + "/" + main.owner.name
    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.expand_template(
        template = ctx.file._launcher,
        output = script,
        substitutions = {
            "@WORKSPACE@": ctx.workspace_name,
            "@ENV@": _quote("./" + ctx.file._env.short_path),
            "@IS_UNITTEST@": "true" if is_unittest else "false",
            "@ROOT@": _quote(main.short_path[:-len(path)] or "."),
            "@COMMAND@": " ".join([_quote(word) for word in [path[:-len(".py")].replace("/", ".")] + args]),
        },
        is_executable = True,
    )
    return DefaultInfo(executable = script, runfiles = runfiles.merge(ctx.runfiles([main] + ctx.files._tools)))

def _python_test_impl(ctx):
    runfiles = ctx.runfiles(ctx.files.data)
    for target in ctx.attr.data:
        runfiles = runfiles.merge(target[DefaultInfo].default_runfiles)
    return [python_launcher(ctx, ctx.file.main, [], runfiles, is_unittest = True)]

_python_test = rule(
    _python_test_impl,
    attrs = dict(
        LAUNCHER_ATTRS,
        data = attr.label_list(allow_files = True),
        main = attr.label(allow_single_file = [".py"], mandatory = True),
    ),
    test = True,
    **TEST_ON_HOST
)

def python_test(name, **kwargs):
    """Runs the unittest module `main`, with `data` beside it."""
    _python_test(name = name, **by_kind(kwargs))
