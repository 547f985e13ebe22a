load("//tools:header_library.bzl", "header_library")

# Not a layer(), whose check would make the package depend on one Asio.
header_library(
    name = "asio",
    hdrs = glob(["*.h"]),
    visibility = ["//queue:__pkg__"],
    deps = ["//queue/internal/wait_set"],
)

filegroup(
    name = "sources",
    srcs = glob(["*.h"]),
    visibility = ["//queue:__pkg__"],
)
