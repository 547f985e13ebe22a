load("//queue/internal:layer.bzl", "layer")

layer(
    name = "shared",
    deps = [
        "broadcast",
        "lock_free",
        "lossy",
        "low_latency",
        "records",
        "seqlock",
        "spsc",
        "stamped",
    ],
)
