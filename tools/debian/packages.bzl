"""GoogleTest and Google Benchmark from Debian, under their module names."""

load("//tools:system_library.bzl", "asio", "linked_peers", "system_library")

# buildifier: disable=unnamed-macro
def debian_packages():
    """Defines what the tests and benchmarks need."""
    asio()
    linked_peers()

    system_library(
        name = "googletest",
        package = "googletest",
        links = {"googletest": "/usr/src/googletest/googletest"},
        build_file = Label("//tools/debian:googletest.BUILD"),
    )
    system_library(
        name = "google_benchmark",
        package = "libbenchmark-dev",
        links = {"include/benchmark": "/usr/include/benchmark"},
        build_file = Label("//tools/debian:google_benchmark.BUILD"),
    )
