workspace(name = "acqrel")

load("//tools:deps.bzl", "acqrel_deps")

acqrel_deps()

load("//tools/debian:packages.bzl", "debian_packages")

debian_packages()

register_toolchains("//tools/toolchains:all")
