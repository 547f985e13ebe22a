"""Turns --define=acqrel_backend=NAME into the macro that picks the default backend."""

load("@rules_cc//cc:defs.bzl", "CcInfo", "cc_common")

_BACKENDS = ["std", "builtin", "asm"]

def _backend_choice_impl(ctx):
    name = ctx.var.get("acqrel_backend")
    if name != None and name not in _BACKENDS:
        fail("--define=acqrel_backend=%s: choose one of %s" % (name, ", ".join(_BACKENDS)))
    defines = ["ACQREL_BACKEND_" + name.upper()] if name else []
    return [CcInfo(compilation_context = cc_common.create_compilation_context(defines = depset(defines)))]

backend_choice = rule(_backend_choice_impl, provides = [CcInfo])
