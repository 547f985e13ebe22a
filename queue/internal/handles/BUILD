load("//queue/internal:layer.bzl", "layer")

layer(
    name = "handles",
    built_on_by = ["*"],
)
