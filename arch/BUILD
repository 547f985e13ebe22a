load("//tools:header_library.bzl", "header_library")
load(":backend_choice.bzl", "backend_choice")

backend_choice(
    name = "backend",
    build_setting_default = "",
    visibility = ["//visibility:public"],
)

# These do not compile alone, or not on every CPU.
FRAGMENTS = glob([
    "internal/*/*.h",
    "internal/*_macros.h",
])

# Not textual_hdrs, to which Bazel gives no include_prefix.
header_library(
    name = "fragments",
    hdrs = FRAGMENTS,
    features = ["-parse_headers"],
    visibility = ["//queue:__subpackages__"],
)

header_library(
    name = "arch",
    hdrs = glob(
        ["**/*.h"],
        exclude = FRAGMENTS + [
            "atomic_ops_backend.h",
            "model.h",
        ],
    ),
    visibility = ["//visibility:public"],
    deps = [
        ":backend",
        ":fragments",
    ],
)

header_library(
    name = "atomic_ops_backend",
    tags = ["manual"],  # Or //... would fail on a host without the library.
    visibility = ["//visibility:public"],
    deps = [
        ":arch",
        ":fragments",
        "@libatomic_ops",
    ],
)

# A test that depends on this is skipped on a host without Relacy.
header_library(
    name = "model",
    testonly = True,
    tags = ["manual"],
    visibility = ["//visibility:public"],
    deps = [
        ":arch",
        "//arch/internal/model",
        "//arch/internal/model:headers",
    ],
)

# For the benchmark, which finds the library in the system's path or does without it.
header_library(
    name = "atomic_ops_header",
    hdrs = ["atomic_ops_backend.h"],
    features = ["-parse_headers"],
    visibility = ["//bench:__pkg__"],
    deps = [
        ":arch",
        ":fragments",
    ],
)

filegroup(
    name = "sources",
    srcs = glob(["**/*.h"]) + ["//arch/internal/model:sources"],
    visibility = ["//:__subpackages__"],
)
