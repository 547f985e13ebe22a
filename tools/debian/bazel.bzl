"""Every workaround for Debian's Bazel 4.2, which must run with no network."""

_RULES = "/usr/share/bazel/rules/"

def _rules_cc_impl(ctx):
    if ctx.execute(["cp", "-RL", _RULES + "cc/.", "."]).return_code:
        fail("rules_cc is missing: install the Debian package bazel-rules-cc")

    # These two import use_cpp_toolchain, which this Bazel lacks.
    for name in ["cc_flags_supplier.bzl", "compiler_flag.bzl"]:
        path = "cc/private/rules_impl/" + name
        text = ctx.read(path).replace(', "use_cpp_toolchain"', "")
        ctx.file(path, text.replace("use_cpp_toolchain()", '["@bazel_tools//tools/cpp:toolchain_type"]'))

def _rules_java_impl(ctx):
    if not ctx.path(_RULES + "java/java").exists:
        fail("rules_java is missing: install the Debian package bazel-rules-java")
    ctx.symlink(_RULES + "java/java", "java")

# Every test depends on these two targets, though only `bazel coverage` runs them.
def _coverage_tools_impl(ctx):
    ctx.file("absent.sh", "#!/bin/sh\necho 'Debian does not package the coverage tools.' >&2\nexit 1\n")
    ctx.file("BUILD", "\n".join([
        'sh_binary(name = "%s", srcs = ["absent.sh"], visibility = ["//visibility:public"])' % name
        for name in ["coverage_report_generator", "lcov_merger"]
    ]))

_rules_cc = repository_rule(_rules_cc_impl, local = True)
_rules_java = repository_rule(_rules_java_impl, local = True)
_coverage_tools = repository_rule(_coverage_tools_impl)

# buildifier: disable=unnamed-macro
def debian_bazel_workarounds():
    """Replaces the repositories that Debian's Bazel would try to download."""

    # Debian's build has no version number. Any other Bazel brings its own.
    if native.bazel_version[:1].isdigit():
        return
    for name, repository in [
        ("remote_coverage_tools", _coverage_tools),
        ("rules_cc", _rules_cc),
        ("rules_java", _rules_java),
    ]:
        if not native.existing_rule(name):
            repository(name = name)
