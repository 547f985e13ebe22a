load("//queue/internal:layer.bzl", "layer")

layer(
    name = "wait_set",
    built_on_by = ["asio"],
)
