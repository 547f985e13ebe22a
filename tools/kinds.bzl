"""Lets the build settings of //tests skip targets by their tags."""

load("@rules_cc//cc:defs.bzl", _cc_binary = "cc_binary", _cc_library = "cc_library", _cc_test = "cc_test")

# docs/hosts.md says what each means.
KINDS = ["host_only", "one_thread", "run_once", "unsanitized"]

def kinds(tags):
    """Ties a target to the settings that its tags name.

    Args:
      tags: Of the target.

    Returns:
      For `target_compatible_with`, a constraint for each tag whose setting is off.
    """
    constraints = []
    for kind in KINDS:
        if kind in tags:
            constraints += select({
                "//tests:%s_is_off" % kind: ["//tests:%s_is_on" % kind],
                "//conditions:default": [],
            })
    return constraints

def by_kind(attributes):
    """A target's attributes, with `kinds` applied."""
    constraints = attributes.get("target_compatible_with", []) + kinds(attributes.get("tags", []))
    return dict(attributes, target_compatible_with = constraints)

def cc_binary(name, **kwargs):
    _cc_binary(name = name, **by_kind(kwargs))

def cc_library(name, **kwargs):
    _cc_library(name = name, **by_kind(kwargs))

def cc_test(name, **kwargs):
    _cc_test(name = name, **by_kind(kwargs))
