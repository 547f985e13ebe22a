load("//queue/internal:layer.bzl", "layer")

layer(
    name = "spsc",
    built_on_by = [
        "broadcast",
        "fan_in",
        "records",
        "shared",
    ],
)
