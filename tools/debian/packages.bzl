"""GoogleTest and Google Benchmark from Debian, under their module names."""

load("//tools:system_library.bzl", "asio", "linked_peers", "skip_dependents", "system_library")

# buildifier: disable=unnamed-macro
def debian_packages():
    """Defines what the tests and benchmarks need."""
    asio()
    linked_peers()

    system_library(
        name = "googletest",
        build_if_missing = skip_dependents("gtest"),
        links = {"googletest": "src/googletest/googletest"},
        build_file = Label("//tools/debian:googletest.BUILD"),
    )
    system_library(
        name = "google_benchmark",
        build_if_missing = skip_dependents("benchmark"),
        links = {"include/benchmark": "include/benchmark"},
        build_file = Label("//tools/debian:google_benchmark.BUILD"),
    )
