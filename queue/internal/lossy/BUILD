load("//queue/internal:layer.bzl", "layer")

layer(
    name = "lossy",
    built_on_by = ["shared"],
)
