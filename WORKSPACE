workspace(name = "acqrel")

load("//tools/host:repository.bzl", "host")

host(
    name = "acqrel_host",
    groups = [
        "test",
        "workspace",
    ],
)

load("//tools:deps.bzl", "acqrel_deps")

acqrel_deps()

load("//tools/debian:packages.bzl", "debian_packages")

debian_packages()

register_toolchains("//tools/toolchains:all")
