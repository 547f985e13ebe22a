load("//tools:header_library.bzl", "header_library")

package(default_visibility = ["//visibility:public"])

STRUCTURES = [
    "broadcast_queue",
    "byte_stream",
    "lossy_broadcast_queue",
    "mpmc_queue",
    "mpsc_queue",
    "record_queue",
    "seqlock",
    "shared",
    "spmc_queue",
    "spsc_queue",
    "unbounded_queue",
]

header_library(
    name = "queue",
    hdrs = [],
    deps = STRUCTURES,
)

[header_library(
    name = name,
    deps = [":internal"],
) for name in STRUCTURES]

header_library(
    name = "internal",
    hdrs = glob(["internal/**/*.h"]) + [
        "error.h",
        "result.h",
        "usage_error.h",
        "wait.h",
    ],
    visibility = ["//visibility:private"],
    deps = ["//arch"],
)

filegroup(
    name = "sources",
    srcs = glob(["**/*.h"]),
    visibility = ["//:__subpackages__"],
)
