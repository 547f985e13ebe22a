load("//queue/internal:layer.bzl", "BASE")
load("//tools:header_library.bzl", "header_library")

# Not a layer(), whose checks would make the package depend on one Asio.
header_library(
    name = "asio",
    hdrs = glob(["*.h"]),
    features = ["-parse_headers"],
    visibility = ["//queue:__pkg__"],
    deps = BASE + ["//queue/internal/wait_set"],
)

filegroup(
    name = "sources",
    srcs = glob(["*.h"]),
    visibility = ["//queue:__pkg__"],
)
