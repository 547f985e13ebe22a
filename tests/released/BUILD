load("//tools:kinds.bzl", "cc_binary", "cc_test")

# Programs written against the releases, and built with today's headers. Never
# edit them: a failure here means that users' programs break.

TAGS = [
    "host_only",
    "run_once",
]

[cc_test(
    name = source[:-len(".cc")],
    size = "small",
    srcs = [source],
    linkopts = ["-pthread"],
    tags = TAGS,
    deps = [
        "//arch",
        "//queue",
    ],
) for source in glob(
    ["*.cc"],
    exclude = ["pipe.cc"],
)]

cc_binary(
    name = "pipe",
    srcs = ["pipe.cc"],
    tags = TAGS,
    deps = ["//queue"],
)
