"""Libraries that the system's package manager has installed, as repositories."""

def _system_library_impl(ctx):
    build = ctx.attr.build
    for name, path in ctx.attr.links.items():
        if "{machine}" in path:
            path = path.format(machine = ctx.execute(["uname", "-m"]).stdout.strip())
        if ctx.path(path).exists:
            ctx.symlink(path, name)
        elif ctx.attr.build_if_missing:
            build = ctx.attr.build_if_missing
        else:
            fail("%s is missing: run tools/setup, or install what matches Debian's %s" % (path, ctx.attr.package))
    if ctx.attr.build_file:
        ctx.file("BUILD", ctx.read(ctx.attr.build_file))
        return
    ctx.file("BUILD", 'load("@rules_cc//cc:defs.bzl", "cc_library")\n' +
                      'package(default_visibility = ["//visibility:public"])\n' +
                      build)

system_library = repository_rule(
    doc = "Links to just one package's files, so that a cross compiler sees no other host header.",
    implementation = _system_library_impl,
    attrs = {
        "build": attr.string(doc = "The targets of the BUILD file."),
        "build_file": attr.label(doc = "Or the whole BUILD file."),
        "build_if_missing": attr.string(doc = "Makes the package optional."),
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

def asio(name = "asio"):
    system_library(
        name = name,
        package = "libasio-dev",
        links = {
            "include/asio": "/usr/include/asio",
            "include/asio.hpp": "/usr/include/asio.hpp",
        },
        build = """cc_library(
    name = "asio",
    hdrs = glob(["include/**"]),
    defines = ["ASIO_HAS_CO_AWAIT"],  # Debian 12's Asio does not detect it in Clang.
    includes = ["include"],
    linkopts = ["-pthread"],
)""",
    )

def _linked_peer(name, links, linkopts):
    system_library(
        name = name,
        links = links,
        build = """cc_library(
    name = "{name}",
    hdrs = glob(["include*/**"], allow_empty = True),
    defines = ["ACQREL_LINKS_{macro}"],
    includes = {includes},
    linkopts = {linkopts},
)""".format(
            name = name,
            macro = name.upper(),
            includes = [link for link in links if link.startswith("include")],
            linkopts = linkopts,
        ),
        build_if_missing = 'cc_library(name = "%s")' % name,
    )

# buildifier: disable=unnamed-macro
def linked_peers():
    """The benchmark's peers that must be linked. Each is optional."""
    _linked_peer("tbb", {"version.h": "/usr/include/oneapi/tbb/version.h"}, ["-ltbb"])
    _linked_peer("iceoryx", {"include": "/usr/include/iceoryx/v2.0.3"}, ["-liceoryx_hoofs"])
    _linked_peer(
        "dpdk",
        {"include": "/usr/include/dpdk", "include_arch": "/usr/include/{machine}-linux-gnu/dpdk"},
        ["-lrte_ring", "-lrte_eal"],
    )
