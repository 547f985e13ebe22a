load("//queue/internal:layer.bzl", "layer")

layer(
    name = "shared",
    deps = [
        "broadcast",
        "lock_free",
        "lossy",
        "records",
        "seqlock",
        "spsc",
        "stamped",
    ],
)
