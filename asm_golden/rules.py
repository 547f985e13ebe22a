"""The rules that a BUILD file can put on a function. They hold for any compiler."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from asm_golden.bounds import A_FAST_PATH, BOUND_RULES, check_bound, is_bound
from asm_golden.instructions import Code, Effect
from asm_golden.mappings import check_mapping
from asm_golden.orders import ORDER_RULES, check_order
from asm_golden.probe import Probe

# A correct program never makes this call, so no rule counts it.
_MISUSE = {"call usage_error"}

_ON_FAST_PATH = "fast_path:"  # Before another rule.

_MOST_SHOWN = 300  # Instructions in a message. A slow path can have thousands.


def _has(code: Code, effect: Effect) -> bool:
    return any(instruction.effect == effect for instruction in code)


def _names(code: Code) -> set[str]:
    return {instruction.text for instruction in code}


# On x86-64 every load acquires and every store releases.
def _has_acquire(code: Code, target: str) -> bool:
    if target == "x86_64":
        return _has(code, Effect.LOAD)
    return bool(_names(code) & {"ldar", "ldapr"})


def _has_release(code: Code, target: str) -> bool:
    return _has(code, Effect.STORE) if target == "x86_64" else "stlr" in _names(code)


_RULES: dict[str, tuple[str, Callable[[Code, str], bool]]] = {
    "no_rmw": ("no read-modify-write", lambda code, _: not _has(code, Effect.RMW)),
    "no_fence": ("no fence", lambda code, _: not _has(code, Effect.FENCE)),
    "no_full_fence": ("no fence but dmb ishld", lambda code, _: all(
        step.effect != Effect.FENCE or step.text == "dmb ishld" for step in code)),
    "no_store": ("no store off the stack", lambda code, _: not _has(code, Effect.STORE)),
    "no_call": ("no call", lambda code, _: not _has(code, Effect.CALL)),
    "has_prefetch": ("a prefetch", lambda code, _: any(
        step.text.startswith(("prefetch", "prfm")) for step in code)),
    "has_rmw": ("a read-modify-write", lambda code, _: _has(code, Effect.RMW)),
    "has_acquire": ("an acquire load (ldar or ldapr)", _has_acquire),
    "has_release": ("a release store (stlr)", _has_release),
}


def _check_calls(code: Code, allowed: list[str], cold: bool) -> str | None:
    stored = False  # Since the last branch.
    for instruction in code:
        if instruction.effect == Effect.CALL:
            if instruction.text.removeprefix("call ") not in allowed:
                return "no call but to " + " or ".join(allowed)
            if cold and stored:
                return "a branch between a store and " + instruction.text
        if instruction.effect in (Effect.STORE, Effect.BRANCH):
            stored = instruction.effect == Effect.STORE
    return None


def check_rule(rule: str, probe: Probe) -> str | None:
    """Returns what was expected, if the probe breaks the rule."""
    if is_bound(rule):
        return check_bound(rule, probe)
    if not rule.startswith(_ON_FAST_PATH):
        return _check_code(rule, probe.name, probe.whole_code, probe.target)
    path = probe.fast_path()
    if not path:
        return A_FAST_PATH
    return _check_code(rule.removeprefix(_ON_FAST_PATH), probe.name, path, probe.target)


def _check_code(rule: str, function: str, code: Code, target: str) -> str | None:
    if rule.partition(":")[0] in ORDER_RULES:
        return check_order(rule, code, target)
    code = [step for step in code if step.text not in _MISUSE]
    if rule == "atomic_mapping":
        return check_mapping(function, code, target)
    if rule.startswith(("only_calls:", "cold_calls:")):
        return _check_calls(code, rule.partition(":")[2].split(","), rule.startswith("cold"))
    if rule not in _RULES:
        names = ", ".join([*_RULES, *ORDER_RULES, *BOUND_RULES])
        raise ValueError(f"unknown rule '{rule}': use {names}, only_calls or cold_calls")
    expected, holds = _RULES[rule]
    return None if holds(code, target) else expected


def _shown(rule: str, probe: Probe) -> str:
    """The instructions that explain why it has broken the rule."""
    if is_bound(rule) or rule.startswith(_ON_FAST_PATH):
        path = [] if rule.startswith("max_bytes") else probe.fast_path()
        steps = path or probe.own_code
    else:
        steps = [step for step in probe.whole_code if step.matters]
    texts = [step.text for step in steps]
    if len(texts) > _MOST_SHOWN:
        texts[_MOST_SHOWN:] = ["..."]
    return "; ".join(texts) or "nothing"


def broken_rules(rules: dict[str, list[str]], probes: list[Probe]) -> Iterator[str]:
    """One message for each rule that a function breaks."""
    for pattern, names in rules.items():
        matching = [probe for probe in probes if fnmatchcase(probe.name, pattern)]
        if not matching:
            yield f'no extern "C" function matches the rule pattern "{pattern}"'
        for probe in matching:
            for rule in names:
                if expected := check_rule(rule, probe):
                    yield (f"{probe.name} breaks {rule}\n  expected: {expected}\n"
                           f"  found:    {_shown(rule, probe)}")
