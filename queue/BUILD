load("//tools:header_library.bzl", "header_library")

package(default_visibility = ["//visibility:public"])

# Each structure, and the folder of its algorithm.
STRUCTURES = {
    "broadcast_queue": "broadcast",
    "byte_stream": "spsc",
    "lossy_broadcast_queue": "lossy",
    "mpmc_queue": "stamped",
    "mpsc_queue": "stamped",
    "record_queue": "records",
    "seqlock": "seqlock",
    "spmc_queue": "stamped",
    "spsc_queue": "spsc",
    "unbounded_queue": "unbounded",
}

header_library(
    name = "queue",
    hdrs = [],
    deps = STRUCTURES.keys() + ["shared"],
)

[header_library(
    name = name,
    deps = ["//queue/internal/" + folder],
) for name, folder in STRUCTURES.items()]

header_library(
    name = "shared",
    deps = [
        ":broadcast_queue",
        ":seqlock",
        "//queue/internal/shared",
    ],
)

header_library(
    name = "common",
    hdrs = [
        "error.h",
        "result.h",
        "shared_options.h",
        "usage_error.h",
        "wait.h",
    ],
    visibility = ["//queue/internal/storage:__pkg__"],
    deps = ["//arch"],
)

filegroup(
    name = "sources",
    srcs = glob(["*.h"]) + ["//queue/internal/%s:sources" % folder for folder in depset(STRUCTURES.values() + [
        "handles",
        "shared",
        "storage",
        "waiting",
    ]).to_list()],
    visibility = ["//:__subpackages__"],
)
