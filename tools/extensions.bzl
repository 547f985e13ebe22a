"""The module extension behind MODULE.bazel."""

load(":system_library.bzl", "libatomic_ops")

system_libraries = module_extension(implementation = lambda _: libatomic_ops())
