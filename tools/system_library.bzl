"""Libraries that this host has installed, as repositories."""

load("//tools/host:locate.bzl", "ENVIRON", "locate")

_HEAD = """load("@rules_cc//cc:defs.bzl", "cc_library")
package(default_visibility = ["//visibility:public"], features = ["-parse_headers"])
"""

def _system_library_impl(ctx):
    machine = ctx.execute(["uname", "-m"]).stdout.strip()
    links = {name: path.format(machine = machine) for name, path in ctx.attr.links.items()}

    # All of it comes from the prefix that has its first path.
    first = links.values()[0]
    found = locate(ctx, first)
    prefix = found[:-len(first)]
    if not found or not all([ctx.path(prefix + path).exists for path in links.values()]):
        if not ctx.attr.build_if_missing:
            fail("%s is missing: install what matches Debian's %s, or add its prefix to ACQREL_PREFIXES" %
                 (first, ctx.attr.package))
        ctx.file("BUILD", _HEAD + ctx.attr.build_if_missing)
        return
    for name, path in links.items():
        ctx.symlink(prefix + path, name)
    build = ctx.read(ctx.attr.build_file) if ctx.attr.build_file else _HEAD + ctx.attr.build
    search = "" if prefix == "/usr/" else '"-L{0}lib", "-Wl,-rpath,{0}lib", '.format(prefix)
    ctx.file("BUILD", build.replace("linkopts = [", "linkopts = [" + search) if '"-l' in build else build)

def skip_dependents(name):
    """A `build_if_missing` with which Bazel skips whatever depends on the target `name`."""
    return """constraint_setting(name = "library")
constraint_value(name = "is_installed", constraint_setting = "library")
cc_library(name = "%s", target_compatible_with = ["is_installed"])""" % name

system_library = repository_rule(
    doc = "Links to just one package's files, so that a cross compiler sees no other host header.",
    implementation = _system_library_impl,
    attrs = {
        "build": attr.string(doc = "The targets of the BUILD file."),
        "build_file": attr.label(doc = "Or the whole BUILD file."),
        "build_if_missing": attr.string(doc = "Makes the package optional."),
        "links": attr.string_dict(doc = "Name in the repository to path under a prefix."),
        "package": attr.string(doc = "What to install when a path is missing."),
    },
    environ = ENVIRON,
    local = True,
)

def libatomic_ops(name = "libatomic_ops"):
    system_library(
        name = name,
        package = "libatomic-ops-dev",
        links = {
            "include/atomic_ops": "include/atomic_ops",
            "include/atomic_ops.h": "include/atomic_ops.h",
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
        build_if_missing = skip_dependents("asio"),
        links = {
            "include/asio": "include/asio",
            "include/asio.hpp": "include/asio.hpp",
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
            includes = {link.partition("/")[0]: True for link in links}.keys(),
            linkopts = linkopts,
        ),
        build_if_missing = 'cc_library(name = "%s")' % name,
    )

# buildifier: disable=unnamed-macro
def linked_peers():
    """The benchmark's peers that must be linked. Each is optional."""
    _linked_peer("tbb", {"include/oneapi/tbb": "include/oneapi/tbb", "include/tbb": "include/tbb"}, ["-ltbb"])
    _linked_peer("iceoryx", {"include": "include/iceoryx/v2.0.3"}, ["-liceoryx_hoofs"])
    _linked_peer(
        "dpdk",
        {"include": "include/dpdk", "include_arch": "include/{machine}-linux-gnu/dpdk"},
        ["-lrte_ring", "-lrte_eal"],
    )
