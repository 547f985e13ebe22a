load("//queue/internal:layer.bzl", "layer")

layer(
    name = "storage",
    built_on_by = ["*"],
)
