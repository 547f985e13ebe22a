load("//queue/internal:layer.bzl", "layer")

layer(
    name = "lock_free",
    built_on_by = ["shared"],
)
