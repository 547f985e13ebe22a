"""GoogleTest and Google Benchmark from Debian, under their module names."""

load("//tools:system_library.bzl", "asio", "linked_peers", "system_library")

# buildifier: disable=unnamed-macro
def debian_packages():
    """Defines what the tests and benchmarks need."""
    asio()
    linked_peers()

    # Built from source, so that cross and sanitizer builds have it too.
    system_library(
        name = "googletest",
        package = "googletest",
        links = {"googletest": "/usr/src/googletest/googletest"},
        build = """cc_library(
    name = "gtest",
    srcs = ["googletest/src/gtest-all.cc"],
    hdrs = glob(["googletest/include/**/*.h"]),
    textual_hdrs = glob(["googletest/src/*"]),
    copts = ["-O0"],
    includes = ["googletest", "googletest/include"],
    linkopts = ["-pthread"],
)
cc_library(name = "gtest_main", srcs = ["googletest/src/gtest_main.cc"], deps = [":gtest"])""",
    )
    system_library(
        name = "google_benchmark",
        package = "libbenchmark-dev",
        links = {"include/benchmark": "/usr/include/benchmark"},
        build = """cc_library(
    name = "benchmark",
    hdrs = glob(["include/**/*.h"]),
    includes = ["include"],
    linkopts = ["-lbenchmark", "-pthread"],
)""",
    )
