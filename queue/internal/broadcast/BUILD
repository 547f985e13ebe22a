load("//queue/internal:layer.bzl", "layer")

layer(
    name = "broadcast",
    built_on_by = ["shared"],
    deps = ["spsc"],
)
