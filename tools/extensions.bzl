"""The system's libraries, for MODULE.bazel."""

load(":system_library.bzl", "asio", "libatomic_ops", "linked_peers")

def _development_libraries(_):
    asio()
    linked_peers()

system_libraries = module_extension(implementation = lambda _: libatomic_ops())
benchmark_libraries = module_extension(implementation = _development_libraries)
