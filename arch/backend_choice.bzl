"""The build setting that picks the default backend, as the macro that a dependent gets."""

load("@rules_cc//cc:defs.bzl", "CcInfo", "cc_common")

_BACKENDS = ["std", "builtin", "asm"]

def _backend_choice_impl(ctx):
    name, spelling = ctx.build_setting_value or None, "--%s" % ctx.label
    defined = ctx.var.get("acqrel_backend")
    if defined != None:
        if name and name != defined:
            fail("%s=%s and --define=acqrel_backend=%s disagree" % (spelling, name, defined))
        name, spelling = defined, "--define=acqrel_backend"
    if name != None and name not in _BACKENDS:
        fail("%s=%s: choose one of %s" % (spelling, name, ", ".join(_BACKENDS)))
    defines = ["ACQREL_BACKEND_" + name.upper()] if name else []
    return [CcInfo(compilation_context = cc_common.create_compilation_context(defines = depset(defines)))]

backend_choice = rule(_backend_choice_impl, build_setting = config.string(flag = True), provides = [CcInfo])
