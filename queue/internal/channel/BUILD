load("//queue/internal:layer.bzl", "layer")

layer(name = "channel")
