load("//queue/internal:layer.bzl", "layer")

layer(
    name = "fan_in",
    built_on_by = ["shared"],
    deps = ["spsc"],
)
