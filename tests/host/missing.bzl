"""Puts the name of each missing package into Bazel's summary of the tests."""

load("@acqrel_host//:found.bzl", "MISSING", "OPTIONAL", "TEST_ON_HOST")

_SCRIPT = """#!/bin/sh
echo "%s is missing, so the tests that need it were skipped."
echo "Run tools/setup. Or install it yourself, and then run 'bazel shutdown'."
exit 1
"""

def _missing_impl(ctx):
    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(script, _SCRIPT % ctx.attr.package, is_executable = True)
    return [DefaultInfo(executable = script)]

_missing_test = rule(_missing_impl, attrs = {"package": attr.string()}, test = True, **TEST_ON_HOST)

def missing_tests(name):
    """A test `name`_PACKAGE for each, which is skipped, or fails under --//tests/host:required."""
    for key, package in MISSING.items():
        skipped = ["@acqrel_host//:install_" + package]
        _missing_test(
            name = "%s_%s" % (name, package),
            size = "small",
            package = package,
            target_compatible_with = select({
                ":is_required": skipped if key in OPTIONAL else [],
                "//conditions:default": skipped,
            }),
        )
