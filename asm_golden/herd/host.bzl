"""Has Bazel skip a herd_test on a host that cannot run it, so that it is never shown as passed."""

load("@acqrel_host//:found.bzl", "HAS_HERD7", "MISSING")

def _test_variable_impl(ctx):
    is_set = ctx.attr.variable in ctx.configuration.test_env
    return [config_common.FeatureFlagInfo(value = "set" if is_set else "unset")]

# Lets a config_setting ask whether --test_env gives a variable.
test_variable = rule(_test_variable_impl, attrs = {"variable": attr.string()})

def _install(package):
    return str(Label("@acqrel_host//:install_" + package))

def needs_unicorn():
    """A value for `target_compatible_with`."""
    return [_install(MISSING[key]) for key in ["python3-unicorn"] if key in MISSING]

def needs_herd7():
    """A value for `target_compatible_with`."""
    return select({
        str(Label("//asm_golden/herd:is_named")): [],
        "//conditions:default": [] if HAS_HERD7 else [_install("herd7")],
    })
