load("//tools:header_library.bzl", "header_library")
load(":backend_choice.bzl", "backend_choice")

backend_choice(name = "backend_choice")

header_library(
    name = "arch",
    hdrs = glob(
        ["**/*.h"],
        exclude = ["atomic_ops_backend.h"],
    ),
    visibility = ["//visibility:public"],
    deps = [":backend_choice"],
)

header_library(
    name = "atomic_ops_backend",
    visibility = ["//visibility:public"],
    deps = [
        ":arch",
        "@libatomic_ops",
    ],
)

filegroup(
    name = "sources",
    srcs = glob(["**/*.h"]),
    visibility = ["//:__subpackages__"],
)
