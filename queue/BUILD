load("//queue/internal:layer.bzl", "BASE")
load("//tools:header_library.bzl", "header_library")

package(default_visibility = ["//visibility:public"])

# Each public header, and the folder that it is built on.
HEADERS = {
    "broadcast_queue": "broadcast",
    "byte_stream": "spsc",
    "channel": "channel",
    "fan_in_queue": "fan_in",
    "lock_free_queue": "lock_free",
    "lock_free_stack": "lock_free",
    "lossy_broadcast_queue": "lossy",
    "low_latency_queue": "low_latency",
    "memory": "storage",
    "mpmc_queue": "stamped",
    "mpsc_queue": "stamped",
    "record_queue": "records",
    "seqlock": "seqlock",
    "spmc_queue": "stamped",
    "spsc_queue": "spsc",
    "unbounded_queue": "unbounded",
    "wait_set": "wait_set",
}

# It lists the headers again, since layering_check looks only at direct dependencies.
header_library(
    name = "queue",
    hdrs = glob(
        ["*.h"],
        exclude = ["asio.h"],
    ),
    features = ["-parse_headers"],  # Each is parsed in its own target.
    deps = HEADERS.keys() + [
        "multi_broadcast_queue",
        "shared",
    ],
)

[header_library(
    name = name,
    deps = depset(BASE + ["//queue/internal/" + folder]).to_list(),
) for name, folder in HEADERS.items()]

header_library(
    name = "multi_broadcast_queue",
    deps = BASE + [
        ":broadcast_queue",
        "//queue/internal/broadcast",
    ],
)

header_library(
    name = "shared",
    deps = BASE + [
        ":broadcast_queue",
        ":lossy_broadcast_queue",
        ":seqlock",
        "//queue/internal/shared",
    ],
)

# Not part of :queue. Its user depends on Asio or Boost.Asio as well.
header_library(
    name = "asio",
    features = ["-parse_headers"],
    deps = BASE + [
        ":wait_set",
        "//queue/internal/asio",
    ],
)

# What every structure shares.
header_library(
    name = "common",
    hdrs = [
        "error.h",
        "result.h",
        "shared_options.h",
        "usage_error.h",
        "version.h",
        "views.h",
        "wait.h",
    ],
    deps = [
        "//arch",
        "//arch:fragments",
    ],
)

# For our own programs that reach inside.
header_library(
    name = "internal",
    hdrs = [":sources"],
    features = ["-parse_headers"],
    visibility = ["//:__subpackages__"],
    deps = [":queue"],
)

filegroup(
    name = "sources",
    srcs = glob(["*.h"]) + ["//queue/internal/%s:sources" % folder for folder in depset(HEADERS.values() + [
        "asio",
        "handles",
        "shared",
        "waiting",
    ]).to_list()],
    visibility = ["//:__subpackages__"],
)
