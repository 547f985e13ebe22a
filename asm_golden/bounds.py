"""The rules on length: the instructions and stores of a fast path, and the bytes of a function."""

from __future__ import annotations

import re

from asm_golden.probe import Probe

BOUND_RULES = ("max_instructions", "max_stores", "max_bytes")
A_FAST_PATH = "a fast path, which passes 'through' and makes no call but to 'fast_calls'"

_TARGETS = ("x86_64", "armv8", "neoverse_n1")


def is_bound(rule: str) -> bool:
    return rule.partition(":")[0] in BOUND_RULES


def measure(name: str, probe: Probe) -> int | None:
    """What the rule `name` counts, or None if there is no fast path to count."""
    if name == "max_bytes":
        return probe.size
    path = probe.fast_path()
    if not path:
        return None
    if name == "max_stores":
        return sum(step.writes for step in path)
    return len(path)


def _limit(rule: str, target: str) -> int:
    name, _, argument = rule.partition(":")
    limits = {}
    for part in argument.split(","):
        match = re.fullmatch(rf"(?:({'|'.join(_TARGETS)})=)?([0-9]+)", part)
        if not match or match[1] in limits:
            raise ValueError(f"write '{rule}' as {name}:NUMBER, or with a number for each target, "
                             f"as in {name}:20,armv8=24")
        limits[match[1]] = int(match[2])
    if target not in limits and None not in limits:
        raise ValueError(f"the rule '{rule}' has no number for {target}")
    return limits[target if target in limits else None]


def check_bound(rule: str, probe: Probe) -> str | None:
    """Returns what was expected, if the probe breaks the rule."""
    name = rule.partition(":")[0]
    limit = _limit(rule, probe.target)
    found = measure(name, probe)
    if found is None:
        return A_FAST_PATH
    return None if found <= limit else f"at most {limit}, and not {found}"
