load("//queue/internal:layer.bzl", "layer")

layer(
    name = "stamped",
    built_on_by = [
        "shared",
        "unbounded",
    ],
)
