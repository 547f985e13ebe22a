load("//queue/internal:layer.bzl", "layer")

layer(
    name = "wait_set",
    deps = ["handles"],
)
