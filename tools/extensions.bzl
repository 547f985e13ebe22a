"""The system's libraries, for MODULE.bazel."""

load("//tools/host:repository.bzl", "host")
load(":system_library.bzl", "asio", "libatomic_ops", "linked_peers")

def _system_libraries(_):
    host(name = "acqrel_host")
    libatomic_ops()

def _development_libraries(_):
    asio()
    linked_peers()

system_libraries = module_extension(implementation = _system_libraries)
benchmark_libraries = module_extension(implementation = _development_libraries)
