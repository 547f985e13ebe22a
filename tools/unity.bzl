"""Compiles several sources as one, since parsing their common headers is most of the work."""

load("//tools:kinds.bzl", "cc_library", "cc_test")

def _unity_source_impl(ctx):
    source = ctx.actions.declare_file(ctx.label.name + ".cc")
    ctx.actions.write(source, "".join(['#include "%s"\n' % part.path for part in ctx.files.parts]))
    return [DefaultInfo(files = depset([source]))]

_unity_source = rule(_unity_source_impl, attrs = {"parts": attr.label_list(allow_files = [".cc"])})

def unity_library(name, srcs, **kwargs):
    """A cc_library whose `srcs` are one translation unit, so their local names must differ."""
    _unity_source(name = name + "_unity", parts = srcs)
    cc_library(
        name = name,
        srcs = [name + "_unity"],
        textual_hdrs = srcs,
        linkstatic = True,
        alwayslink = True,
        **kwargs
    )

def unity_test(name, srcs, data = [], shard_count = 1, tags = [], **kwargs):
    """A cc_test of a unity_library."""

    # Without "manual", `//... -//that:test` would still compile the cases, and never run them.
    unity_library(name = name + "_cases", testonly = True, srcs = srcs, tags = tags + ["manual"], **kwargs)
    cc_test(name = name, data = data, shard_count = shard_count, tags = tags, deps = [name + "_cases"])
