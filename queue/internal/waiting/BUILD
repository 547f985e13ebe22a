load("//queue/internal:layer.bzl", "layer")

layer(
    name = "waiting",
    built_on_by = ["*"],
)
