load("//queue/internal:layer.bzl", "layer")

layer(
    name = "records",
    built_on_by = ["shared"],
    deps = ["spsc"],
)
