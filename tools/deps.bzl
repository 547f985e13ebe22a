"""What a WORKSPACE project calls before it uses @acqrel."""

load("//tools/debian:bazel.bzl", "debian_bazel_workarounds")
load("//tools/host:repository.bzl", "host")
load(":system_library.bzl", "libatomic_ops")

def acqrel_deps():
    """Defines the repositories that acqrel needs and the caller has not defined.

    Nothing is downloaded, and no test or benchmark library is named.
    """
    debian_bazel_workarounds()
    if not native.existing_rule("acqrel_host"):
        host(name = "acqrel_host")
    if not native.existing_rule("libatomic_ops"):
        libatomic_ops()
