"""The rules that a BUILD file can put on a function. They hold for any compiler."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from asm_golden import runtime
from asm_golden.bounds import A_FAST_PATH, BOUND_RULES, check_bound, is_bound
from asm_golden.breach import Breach, hidden_code, hidden_paths, unknown_code
from asm_golden.calls import ELSEWHERE, RECURSES
from asm_golden.instructions import Code, Effect, Instruction
from asm_golden.mappings import check_mapping
from asm_golden.orders import ORDER_RULES, check_order
from asm_golden.probe import Probe
from asm_golden.selector import applies, comes_from, is_mnemonic
from asm_golden.sequences import SEQUENCE_RULES, check_sequence

_ON_FOLLOWED_CODE = ("has", "no_call", "only_calls", "cold_calls", "atomic_mapping")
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


_FORBIDDEN: dict[str, tuple[str, Callable[[Instruction], bool]]] = {
    "no_rmw": ("no read-modify-write", lambda step: step.effect == Effect.RMW),
    "no_fence": ("no fence", lambda step: step.effect == Effect.FENCE),
    "no_full_fence": ("no fence but dmb ishld",
                      lambda step: step.effect == Effect.FENCE and step.text != "dmb ishld"),
    "no_store": ("no store off the stack", lambda step: runtime.stores(step) and not step.on_stack),
    "no_call": ("no call", lambda step: step.effect == Effect.CALL),
}

_DEMANDED: dict[str, tuple[str, Callable[[Code, str], bool]]] = {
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


def _selectors_of(rule: str) -> list[str]:
    name, _, argument = rule.removeprefix(_ON_FAST_PATH).partition(":")
    if name not in (*ORDER_RULES, *SEQUENCE_RULES) or not argument:
        return []
    return argument.partition("=")[0].split(",")


def runs_on(rule: str, target: str) -> bool:
    """False if its mnemonics are for the other architecture."""
    fits = [applies(selector, target) for selector in _selectors_of(rule)]
    is_list = rule.removeprefix(_ON_FAST_PATH).startswith(("no:", "only:"))
    return any(fits) if is_list and fits else all(fits)


def _code_for(rule: str, probe: Probe) -> Code:
    """What a rule demands must be where the user said. What it forbids may hide behind any call."""
    return probe.followed_code if rule.startswith(_ON_FOLLOWED_CODE) else probe.whole_code


def check_rule(rule: str, probe: Probe) -> Breach | None:
    if not runs_on(rule, probe.target):
        return None
    if not rule.startswith((_ON_FAST_PATH, *BOUND_RULES)):
        return _check_code(rule, probe.name, _code_for(rule, probe), probe.target)
    if not rule.startswith("max_bytes") and (breach := hidden_paths(probe.fast_code)):
        return breach
    if is_bound(rule):
        expected = check_bound(rule, probe)
        return Breach(expected) if expected else None
    path = probe.fast_path()
    if not path:
        return Breach(A_FAST_PATH)
    return _check_code(rule.removeprefix(_ON_FAST_PATH), probe.name, path, probe.target)


def _check_code(rule: str, function: str, code: Code, target: str) -> Breach | None:
    name, _, argument = rule.partition(":")
    if name in SEQUENCE_RULES:
        return check_sequence(name, argument.split(","), code, target)
    if name == "has_rmw" or (name == "has" and not is_mnemonic(argument)):
        code = [runtime.outline_atomic(step) or step for step in code]
    if expected := _check_instructions(rule, function, code, target):
        return Breach(expected)
    if rule.startswith(_ON_FOLLOWED_CODE):
        return unknown_code(code)
    if name == "as_written":  # A function of another file holds no operation of this one.
        code = [step for step in code if step.hides_code != ELSEWHERE]
    return hidden_code([step for step in code if step.hides_code != RECURSES])


def _check_instructions(rule: str, function: str, code: Code, target: str) -> str | None:
    """Returns what was expected, if the instructions that can be seen break the rule."""
    if rule.partition(":")[0] in ORDER_RULES:
        return check_order(rule, code, target)
    code = [step for step in code if not runtime.MISUSE.fullmatch(step.line.callee)]
    if rule == "atomic_mapping":
        return check_mapping(function, code, target)
    if rule.startswith(("only_calls:", "cold_calls:")):
        return _check_calls(code, rule.partition(":")[2].split(","), rule.startswith("cold"))
    if rule in _FORBIDDEN:
        expected, is_forbidden = _FORBIDDEN[rule]
        step = next(filter(is_forbidden, code), None)
        return f"{expected}, such as '{step.text}' at {step.line.source}" if step else None
    if rule not in _DEMANDED:
        names = ", ".join([*_FORBIDDEN, *_DEMANDED, *ORDER_RULES, *SEQUENCE_RULES, *BOUND_RULES])
        raise ValueError(f"unknown rule '{rule}': use {names}, only_calls or cold_calls")
    expected, holds = _DEMANDED[rule]
    return None if holds(code, target) else expected


def _shown(rule: str, probe: Probe) -> str:
    """The instructions that explain why it has broken the rule."""
    if is_bound(rule) or rule.startswith(_ON_FAST_PATH):
        path = [] if rule.startswith("max_bytes") else probe.fast_path()
        steps = path or probe.own_code
    else:
        steps = [step for step in _code_for(rule, probe) if step.matters]
    texts = [step.text for step in steps]
    if len(texts) > _MOST_SHOWN:
        texts[_MOST_SHOWN:] = ["..."]
    return "; ".join(texts) or "nothing"


def _unknown_places(rules: list[str], probes: list[Probe]) -> Iterator[str]:
    """A misspelt place would let a `no` rule pass anything."""
    for rule in rules:
        if not probes or not rule.removeprefix(_ON_FAST_PATH).startswith("no:"):
            continue
        for selector in _selectors_of(rule):
            kind, _, where = selector.partition("@")
            if kind.endswith("fence") and probes[0].target == "x86_64":
                continue  # There most fences leave no instruction.
            if not any(comes_from(step, where) for probe in probes for step in probe.whole_code):
                yield (f"{rule} forbids nothing: no access, branch or call comes from a function "
                       f"or file named '{where}'")


def broken_rules(rules: dict[str, list[str]], probes: list[Probe]) -> Iterator[str]:
    """One message for each rule that a function breaks."""
    for pattern, names in rules.items():
        matching = [probe for probe in probes if fnmatchcase(probe.name, pattern)]
        if not matching:
            yield f'no extern "C" function matches the rule pattern "{pattern}"'
        yield from _unknown_places(names, matching)
        for probe in matching:
            for rule in names:
                if breach := check_rule(rule, probe):
                    yield (f"{probe.name} breaks {rule}\n  expected: {breach.expected}\n"
                           f"  found:    {breach.found or _shown(rule, probe)}")
