load("//tools:flags.bzl", "bool_flag")
load("//tools:kinds.bzl", "KINDS")

package(default_visibility = ["//:__subpackages__"])

# --//tests:host_only=false skips the targets with that tag, and leaves the tag filters to the caller.
[bool_flag(
    name = kind,
    build_setting_default = True,
) for kind in KINDS]

[config_setting(
    name = kind + "_is_off",
    flag_values = {kind: "false"},
) for kind in KINDS]

# No platform meets these.
[constraint_setting(name = kind + "_setting") for kind in KINDS]

[constraint_value(
    name = kind + "_is_on",
    constraint_setting = kind + "_setting",
) for kind in KINDS]
