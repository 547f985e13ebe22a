load("//queue/internal:layer.bzl", "layer")

layer(
    name = "shared",
    deps = [
        "broadcast",
        "lossy",
        "records",
        "seqlock",
        "spsc",
        "stamped",
    ],
)
