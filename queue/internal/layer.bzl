"""A folder of queue/internal."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:header_library.bzl", "header_library")

def layer(name, deps, built_on_by = []):
    """The folder's headers, and a check that they need no more than `deps`.

    Args:
      name: the folder.
      deps: the folders that it may include, or labels.
      built_on_by: the folders that may include it, besides the public headers.
    """
    headers = native.glob(["*.h"])
    header_library(
        name = name,
        hdrs = headers,
        visibility = ["//queue:__pkg__"] + [
            "//queue/internal:__subpackages__" if user == "*" else "//queue/internal/%s:__pkg__" % user
            for user in built_on_by
        ],
        deps = [dep if dep.startswith("//") else "//queue/internal/" + dep for dep in deps],
    )
    native.filegroup(name = "sources", srcs = headers, visibility = ["//queue:__pkg__"])

    # Bazel looks at a header's includes only when something compiles it.
    native.genrule(
        name = "includes",
        outs = ["includes.cc"],
        cmd = "printf '#include \"acqrel/queue/internal/%s/%%s\"\\n' %s >$@" % (name, " ".join(headers)),
    )
    cc_library(name = "check", srcs = ["includes.cc"], tags = ["host_only", "run_once"], deps = [name])
