"""The library's own targets."""

load("@rules_cc//cc:defs.bzl", "cc_library")

def header_library(name, hdrs = None, **kwargs):
    """Headers (`name`.h by default) that are included as "acqrel/<path>"."""
    cc_library(
        name = name,
        hdrs = [name + ".h"] if hdrs == None else hdrs,
        include_prefix = "acqrel",
        strip_include_prefix = "/",
        **kwargs
    )
