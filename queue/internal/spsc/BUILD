load("//queue/internal:layer.bzl", "layer")

layer(
    name = "spsc",
    built_on_by = [
        "broadcast",
        "records",
        "shared",
    ],
    deps = ["handles"],
)
