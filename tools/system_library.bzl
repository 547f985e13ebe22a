"""Libraries that the system's package manager has installed, as repositories."""

def _system_library_impl(ctx):
    for name, path in ctx.attr.links.items():
        if not ctx.path(path).exists:
            fail("%s is missing: install the Debian package %s" % (path, ctx.attr.package))
        ctx.symlink(path, name)
    ctx.file("BUILD", 'load("@rules_cc//cc:defs.bzl", "cc_library")\n' +
                      'package(default_visibility = ["//visibility:public"])\n' +
                      ctx.attr.build)

system_library = repository_rule(
    doc = "Links to just one package's files, so that a cross compiler sees no other host header.",
    implementation = _system_library_impl,
    attrs = {
        "build": attr.string(doc = "The targets of the BUILD file."),
        "links": attr.string_dict(doc = "Name in the repository to installed path."),
        "package": attr.string(doc = "What to install when a path is missing."),
    },
    local = True,
)

def libatomic_ops(name = "libatomic_ops"):
    system_library(
        name = name,
        package = "libatomic-ops-dev",
        links = {
            "include/atomic_ops": "/usr/include/atomic_ops",
            "include/atomic_ops.h": "/usr/include/atomic_ops.h",
        },
        build = """cc_library(
    name = "libatomic_ops",
    hdrs = glob(["include/**/*.h"]),
    includes = ["include"],
)""",
    )
