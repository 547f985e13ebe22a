load("//queue/internal:layer.bzl", "layer")

layer(
    name = "unbounded",
    deps = ["stamped"],
)
