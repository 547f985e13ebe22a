load("//tools:header_library.bzl", "header_library")

package(default_visibility = ["//visibility:public"])

STRUCTURES = [
    "mpmc_queue",
    "mpsc_queue",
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
    hdrs = glob(["internal/*.h"]) + [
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
    visibility = ["//tests:__subpackages__"],
)
