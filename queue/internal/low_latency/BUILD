load("//queue/internal:layer.bzl", "layer")

layer(
    name = "low_latency",
    built_on_by = ["shared"],
)
