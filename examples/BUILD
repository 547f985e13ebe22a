load("@rules_cc//cc:defs.bzl", "cc_test")

# Each example checks its own result, so it is run as a test.
[cc_test(
    name = source[:-len(".cc")],
    size = "small",
    srcs = [source],
    linkopts = ["-pthread"],
    deps = ["//queue"] + ([
        "//queue:asio",
        "@asio",
    ] if source.startswith("asio") else []),
) for source in glob(["*.cc"])]

filegroup(
    name = "sources",
    srcs = glob(["*.cc"]) + ["//examples/pipe:pipe.cc"],
    visibility = ["//docs:__pkg__"],
)
