"""@acqrel_host: what this host has of tools/needs.txt. //queue and //arch never read it."""

load(":clang.bzl", "OLDEST_CLANG")
load(":locate.bzl", "ENVIRON", "locate")

_CPUS = ["aarch64", "x86_64"]
_GCC_TOOLS = ["addr2line", "ar", "c++filt", "cpp", "g++", "gcov", "ld", "nm", "objcopy", "objdump", "readelf", "strip"]

_BUILD = """
load("@rules_cc//cc:defs.bzl", "cc_library")

package(default_visibility = ["//visibility:public"])

exports_files(["env.sh", "system.modulemap"])

filegroup(name = "tools", srcs = ["env.sh"] + glob(["bin/*"], allow_empty = True))

cc_library(
    name = "headers",
    hdrs = glob(["include/**"], allow_empty = True),
    features = ["-parse_headers"],
    includes = ["include"],
)
"""

def _quote(word):
    return "'" + word.replace("'", "'\\''") + "'"

def _output(ctx, *command):
    return ctx.execute(command).stdout.strip()

def _rows(ctx, cross):
    """The rows of needs.txt that the tests and the benchmark use, with where each was found."""
    rows = []
    for line in ctx.read(Label("//tools:needs.txt")).splitlines():
        words = [word for word in line.split(" ") if word]
        groups = words[0].split(",") if words and not line.startswith("#") else []
        if "ci" not in groups and any([group in groups for group in ctx.attr.groups]):
            name = words[1].replace("CROSS", cross)
            rows.append(struct(
                is_optional = "optional" in groups,
                key = words[2].replace("-@", ""),
                name = name,
                package = words[2].replace("-@", "").replace("CROSS", cross.replace("_", "-")),
                path = locate(ctx, name),
            ))
    return rows

def _sysroot(ctx, gcc):
    return _output(ctx, gcc, "-print-sysroot").rstrip("/") if gcc else ""

def _clang_flags(ctx, gcc):
    """Clang finds Debian's cross headers by itself, but not those of a GCC with a sysroot."""
    sysroot = _sysroot(ctx, gcc)
    if not sysroot:
        return []
    search = ctx.execute([gcc, "-xc++", "-E", "-v", "/dev/null"]).stderr.splitlines()
    library = [line.strip() for line in search if line.startswith(" /") and "/c++" in line]
    return ["--sysroot=" + sysroot] + ["-stdlib++-isystem" + folder for folder in library]

def _write_command(ctx, name, path, prelude = ""):
    # A link would not do: compilers find their parts by the name that they were called by.
    ctx.file("bin/" + name, '#!/bin/sh\n%sexec %s "$@"\n' % (prelude, _quote(path)))

def _write_clang(ctx, clang, cross, cross_gcc):
    """Under the name that tools/llvm looks for. Returns its version."""
    version = _output(ctx, clang, "-dumpversion").partition(".")[0]
    flags = " ".join([_quote(flag) for flag in _clang_flags(ctx, cross_gcc)])
    prelude = 'case "$*" in *--target=%s-*) set -- %s "$@" ;; esac\n' % (cross, flags)

    # Clang looks for libc++ only beside itself and under /usr.
    headers = locate(ctx, "include/c++/v1")
    if headers and not headers.startswith("/usr/"):
        libraries = headers[:-len("include/c++/v1")] + "lib"
        flags = ["-Qunused-arguments", "-stdlib++-isystem" + headers, "-L" + libraries, "-Wl,--disable-new-dtags,-rpath," + libraries]
        prelude += 'case "$*" in *-stdlib=libc++*) set -- %s "$@" ;; esac\n' % " ".join([_quote(flag) for flag in flags])
    _write_command(ctx, "clang++-" + version, clang, prelude)
    return version

def _link_headers(ctx, rows):
    """Links the libraries that a compiler would not find by itself. Returns their folders."""
    folders, linked = {}, {}
    for row in rows:
        if row.name.startswith("include/") and "c++" not in row.name and row.path and not row.path.startswith("/usr/include/"):
            folder = row.path[:-len(row.name)] + "include"
            folders[folder] = True

            # atomic_ops.h comes with atomic_ops/, and ck_ring.h with ck_pr.h and gcc/.
            stem = row.name.split("/")[1].partition(".")[0]
            stems = ("ck_", "gcc", "spinlock") if stem == "ck_ring" else (stem,)
            for entry in ctx.path(folder).readdir():
                if entry.basename.startswith(stems):
                    linked.setdefault(entry.basename, entry)
    for name, entry in linked.items():
        ctx.symlink(entry, "include/" + name)
    return folders.keys()

def _system_folders(ctx, compilers):
    """Where the compilers' own headers may be."""
    folders = ["/usr"]
    for compiler in [path for path in compilers if path]:
        folders += [str(ctx.path(compiler).realpath.dirname.dirname), _sysroot(ctx, compiler)]
    return {str(ctx.path(folder).realpath): True for folder in folders if folder}.keys()

def _host_impl(ctx):
    cross = "x86_64" if _output(ctx, "uname", "-m") == "aarch64" else "aarch64"
    rows = _rows(ctx, cross)
    gcc = {cpu: {tool: locate(ctx, "%s-linux-gnu-%s" % (cpu, tool)) for tool in _GCC_TOOLS} for cpu in _CPUS}
    clang = locate(ctx, "clang++@")

    # Actions and tests do not get the caller's PATH, and they call each tool by Debian's name.
    commands = {row.name: row.path for row in rows if not any([mark in row.name for mark in ["/", ":", "@"]])}
    commands.update({"%s-linux-gnu-%s" % (cpu, tool): gcc[cpu][tool] for cpu in _CPUS for tool in _GCC_TOOLS})
    commands["herd7"] = ctx.os.environ.get("HERD7") or locate(ctx, "herd7")
    if "/" not in commands["herd7"]:
        commands["herd7"] = commands["herd7"] and locate(ctx, commands["herd7"])
    for name, path in commands.items():
        if path:
            _write_command(ctx, name, path)
    env = ['PATH=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/bin:$PATH']
    version = _write_clang(ctx, clang, cross, gcc[cross]["g++"]) if clang else ""
    if clang:
        env.append("LLVM_VERSION=${LLVM_VERSION:-%s}" % version)
    includes = _link_headers(ctx, rows)
    if includes:
        env.append("CPLUS_INCLUDE_PATH=" + _quote(":".join(includes)))
    ctx.file("env.sh", "".join(["export %s\n" % line for line in env]))

    folders = _system_folders(ctx, [clang] + [gcc[cpu]["g++"] for cpu in _CPUS])
    ctx.file("system.modulemap", 'module "crosstool" [system] {\n%s}\n' % "".join([
        '  module folder_%d { umbrella "%s" }\n' % pair
        for pair in enumerate(folders)
    ]))

    missing = {row.key: row.package for row in rows if not row.path}
    if version.isdigit() and int(version) < OLDEST_CLANG:
        missing["clang"] = "clang-%d-or-later-in-place-of-%s" % (OLDEST_CLANG, version)
    required = [row.key for row in rows if not row.is_optional]

    # Bazel 4 cannot load a file that names exec_group.
    has_test_group = int(native.bazel_version.partition(".")[0] if native.bazel_version[:1].isdigit() else "0") >= 8
    ctx.file("found.bzl", "".join(["%s = %s\n" % pair for pair in {
        "CLANG": repr(clang),
        "GCC": repr(gcc),
        "HAS_HERD7": repr(bool(commands["herd7"])),
        "MISSING": repr(missing),
        "NEEDS": repr([row.key for row in rows]),
        "OPTIONAL": repr([row.key for row in rows if row.key not in required]),
        "SYSTEM_FOLDERS": repr(folders),
        "TEST_ON_HOST": '{"exec_groups": {"test": exec_group()}}' if has_test_group else "{}",
    }.items()]))

    # No platform has these, and Bazel names one when it is asked for a target that needs it.
    ctx.file("BUILD", _BUILD + "".join([
        'constraint_setting(name = "{0}")\nconstraint_value(name = "install_{0}", constraint_setting = "{0}")\n'.format(package)
        for package in missing.values() + ["herd7"]
    ]))

host = repository_rule(
    _host_impl,
    attrs = {"groups": attr.string_list(default = ["test"], doc = "Of tools/needs.txt.")},
    environ = ENVIRON + ["HERD7"],
    local = True,
)
