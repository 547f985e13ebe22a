"""A folder of queue/internal."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:header_library.bzl", "header_library")

# Any header may include these, and the base folders that lie below its own.
_COMMON = ["//arch", "//arch:fragments", "//queue:common"]
_BASE_FOLDERS = ["storage", "waiting", "handles"]

BASE = _COMMON + ["//queue/internal/" + folder for folder in _BASE_FOLDERS]

def layer(name, deps = [], built_on_by = []):
    """The folder's headers, and a check that they need no more than `deps`.

    Args:
      name: the folder.
      deps: the folders that it may include, besides the base folders.
      built_on_by: the folders that may include it, besides the public headers.
    """
    headers = native.glob(["*.h"])
    below = _BASE_FOLDERS[:_BASE_FOLDERS.index(name)] if name in _BASE_FOLDERS else _BASE_FOLDERS
    header_library(
        name = name,
        hdrs = headers,
        visibility = ["//queue:__pkg__"] + [
            "//queue/internal:__subpackages__" if user == "*" else "//queue/internal/%s:__pkg__" % user
            for user in built_on_by
        ],
        deps = _COMMON + ["//queue/internal/" + folder for folder in below + deps],
    )
    native.filegroup(name = "sources", srcs = headers, visibility = ["//queue:__pkg__"])

    # Without parse_headers, Bazel looks at a header's includes only when something compiles it.
    native.genrule(
        name = "includes",
        outs = ["includes.cc"],
        cmd = "printf '#include \"acqrel/queue/internal/%s/%%s\"\\n' %s >$@" % (name, " ".join(headers)),
    )
    cc_library(name = "check", srcs = ["includes.cc"], tags = ["host_only", "run_once"], deps = [name])
