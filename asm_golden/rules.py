"""The rules that a BUILD file can put on a function. They hold for any compiler."""

from __future__ import annotations

from collections.abc import Callable
from fnmatch import fnmatchcase

from asm_golden.flow import Code
from asm_golden.instructions import Effect
from asm_golden.mappings import check_mapping
from asm_golden.orders import ORDER_RULES, check_order

# A correct program never makes this call, so no rule counts it.
_MISUSE = {"call usage_error"}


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


def _check(rule: str, function: str, code: Code, target: str) -> str | None:
    if rule.partition(":")[0] in ORDER_RULES:
        return check_order(rule, code, target)
    code = [step for step in code if step.text not in _MISUSE]
    if rule == "atomic_mapping":
        return check_mapping(function, code, target)
    if rule.startswith(("only_calls:", "cold_calls:")):
        return _check_calls(code, rule.partition(":")[2].split(","), rule.startswith("cold"))
    if rule not in _RULES:
        raise ValueError(f"unknown rule '{rule}': use {', '.join([*_RULES, *ORDER_RULES])}, "
                         "only_calls or cold_calls")
    expected, holds = _RULES[rule]
    return None if holds(code, target) else expected


def broken_rules(rules: dict[str, list[str]], functions: dict[str, Code],
                 target: str) -> list[str]:
    """One message for each rule that a function breaks."""
    problems = []
    for pattern, names in rules.items():
        matching = [name for name in functions if fnmatchcase(name, pattern)]
        if not matching:
            problems.append(f'no extern "C" function matches the rule pattern "{pattern}"')
        for function in matching:
            code = functions[function]
            found = "; ".join(step.text for step in code if step.matters) or "nothing"
            for rule in names:
                if expected := _check(rule, function, code, target):
                    problems.append(
                        f"{function} breaks {rule}\n  expected: {expected}\n  found:    {found}")
    return problems
