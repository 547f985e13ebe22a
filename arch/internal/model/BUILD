load("//tools:header_library.bzl", "header_library")
load("//tools/host:needs.bzl", "needs")

# A package of its own, so that nobody who uses only //arch has this host examined.

OWN = [
    "address_map.h",
    "relacy.h",
]

header_library(
    name = "headers",
    testonly = True,
    hdrs = glob(
        ["*.h"],
        exclude = OWN,
    ),
    visibility = [
        "//arch:__pkg__",
        "//tests/model:__pkg__",
    ],
    deps = ["//arch"],
)

header_library(
    name = "model",
    testonly = True,
    srcs = glob(["*.cc"]),
    hdrs = OWN,
    # Relacy switches stacks with longjmp, which _FORTIFY_SOURCE refuses.
    copts = [
        "-O2",
        "-U_FORTIFY_SOURCE",
    ],
    linkstatic = True,
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("relacy-dev"),
    visibility = ["//arch:__pkg__"],
    deps = [
        ":headers",
        "@acqrel_host//:headers",
    ],
    alwayslink = True,
)

filegroup(
    name = "sources",
    srcs = glob(["*.h"]),
    visibility = ["//:__subpackages__"],
)
