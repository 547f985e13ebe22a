"""The system's libraries, for MODULE.bazel."""

load(":system_library.bzl", "libatomic_ops", "linked_peers")

system_libraries = module_extension(implementation = lambda _: libatomic_ops())
benchmark_libraries = module_extension(implementation = lambda _: linked_peers())
