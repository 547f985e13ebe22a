load("//queue/internal:layer.bzl", "layer")

layer(
    name = "seqlock",
    built_on_by = ["shared"],
)
