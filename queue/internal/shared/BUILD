load("//queue/internal:layer.bzl", "layer")

layer(
    name = "shared",
    deps = [
        "broadcast",
        "fan_in",
        "lock_free",
        "lossy",
        "low_latency",
        "records",
        "seqlock",
        "spsc",
        "stamped",
    ],
)
