load("//tools:header_library.bzl", "header_library")
load(":backend_choice.bzl", "backend_choice")

backend_choice(
    name = "backend",
    build_setting_default = "",
    visibility = ["//visibility:public"],
)

header_library(
    name = "arch",
    hdrs = glob(
        ["**/*.h"],
        exclude = ["atomic_ops_backend.h"],
    ),
    visibility = ["//visibility:public"],
    deps = [":backend"],
)

header_library(
    name = "atomic_ops_backend",
    tags = ["manual"],  # Or //... would fail on a host without the library.
    visibility = ["//visibility:public"],
    deps = [
        ":arch",
        "@libatomic_ops",
    ],
)

# For the benchmark, which finds the library in the system's path or does without it.
header_library(
    name = "atomic_ops_header",
    hdrs = ["atomic_ops_backend.h"],
    visibility = ["//bench:__pkg__"],
    deps = [":arch"],
)

filegroup(
    name = "sources",
    srcs = glob(["**/*.h"]),
    visibility = ["//:__subpackages__"],
)
