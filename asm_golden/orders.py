"""The rules on orders: that each is what its source asks for, how many, and in what sequence.

A selector is KIND or KIND@PLACE, where PLACE is the function or the file that asked for the access.
"""

from __future__ import annotations

from collections.abc import Callable

from asm_golden.flow import reached
from asm_golden.instructions import RETURN, Code, Effect, Instruction

_ACQUIRING = ("acquire", "acq_rel", "seq_cst")
_RELEASING = ("release", "acq_rel", "seq_cst")
_ACCESSES = (Effect.LOAD, Effect.STORE, Effect.RMW)


def _fences(code: Code, place: int) -> set[str]:
    """GCC 14 and later write a release fence in two halves."""
    pair = {step.text for step in code[place:place + 2]}
    if pair == {"dmb ishld", "dmb ishst"}:
        return {"acquire_fence", "release_fence"}
    if code[place].effect != Effect.FENCE or code[place].text in ("dmb ishst", "sfence", "lfence"):
        return set()
    if code[place].text == "dmb ishld":
        return {"acquire_fence"}
    return {"acquire_fence", "release_fence", "full_fence"}


def _has_order(step: Instruction, orders: tuple[str, ...]) -> bool:
    return step.effect in _ACCESSES and step.line.source.order in orders


# On x86-64 every access is in order, so only the source tells which were meant to be.
_KINDS: dict[str, Callable[[Instruction, bool], bool]] = {
    "load": lambda step, _: step.effect == Effect.LOAD,
    "store": lambda step, _: step.effect == Effect.STORE,
    "update": lambda step, _: step.effect == Effect.RMW,
    "fence": lambda step, _: step.effect == Effect.FENCE,
    "relaxed": lambda step, _: _has_order(step, ("relaxed",)),
    "acquire": lambda step, is_arm: step.acquires if is_arm else (
        step.effect == Effect.RMW or (_has_order(step, _ACQUIRING) and step.effect == Effect.LOAD)),
    "release": lambda step, is_arm: step.releases if is_arm else (
        step.effect == Effect.RMW
        or (_has_order(step, _RELEASING) and step.effect == Effect.STORE)),
}
_FENCES = ("acquire_fence", "release_fence", "full_fence")


def select(selector: str, code: Code, target: str) -> set[int]:
    kind, _, where = selector.partition("@")
    if kind not in _KINDS and kind not in _FENCES:
        raise ValueError(f"unknown kind '{kind}': use {', '.join([*_KINDS, *_FENCES])}")
    return {
        place for place, step in enumerate(code)
        if step.matters
        and (kind in _fences(code, place) if kind in _FENCES
             else _KINDS[kind](step, target != "x86_64"))
        and where in ("", step.line.source.function, step.line.source.file,
                      step.line.source.file.rpartition("/")[2])}


def _is_as_written(code: Code, place: int, target: str) -> bool:
    step = code[place]
    operation, order = step.line.source.operation, step.line.source.order
    if operation == "update" and step.effect == Effect.STORE:
        return False  # It has lost its lock.
    if target == "x86_64":
        return (step.effect != Effect.STORE or order != "seq_cst"
                or any(later.effect == Effect.FENCE for later in code[place:place + 3]))
    if operation == "fence" and step.effect == Effect.FENCE:
        kind = {"acquire": "acquire_fence", "seq_cst": "full_fence"}.get(order, "release_fence")
        return any(kind in _fences(code, half) for half in (place, max(place - 1, 0)))
    is_own = step.effect == {"load": Effect.LOAD, "store": Effect.STORE}.get(operation, Effect.RMW)
    reads = is_own and not step.text.startswith(("str", "stlr", "stx", "stlx"))
    writes = is_own and not step.text.startswith(("ldr", "ldar", "ldapr", "ldx", "ldax"))
    if reads and order in _ACQUIRING and not step.acquires:
        return False
    if order == "seq_cst" and step.text == "ldapr":  # It could pass an earlier stlr.
        return any("full_fence" in _fences(code, earlier)
                   for earlier in range(max(place - 4, 0), place))
    return not (writes and order in _RELEASING and not step.releases)


def _as_written(code: Code, target: str) -> str | None:
    atomics = [place for place, step in enumerate(code)
               if step.line.source.operation != "-" and step.matters]
    if any(step.line.mnemonic in ("cmpxchg", "xadd") for step in code):
        return "a lock on each update"
    for place in atomics:
        if not _is_as_written(code, place, target):
            source = code[place].line.source
            return (f"{source.order} for the {source.operation} at {source.file}:{source.line}, "
                    f"and not {code[place].text}")
    return None if atomics else "an operation of arch::Atomic"


def _in_sequence(name: str, selectors: list[str], code: Code, target: str) -> str | None:
    if len(selectors) != (3 if name == "between" else 2):
        raise ValueError(f"the rule '{name}' has the wrong number of selectors")
    found = [select(selector, code, target) for selector in selectors]
    if target == "x86_64" and any(selector.startswith(_FENCES[:2]) for selector in selectors):
        return None  # There that fence needs no instruction.
    for selector, places in zip(selectors, found):
        if not places:
            return selector
    if name == "before":
        holds = not reached(code, [0], found[0]) & found[1]
    else:
        ends = found[2] if name == "between" else {RETURN}
        starts = [after for place in found[0] for after in code[place].successors]
        holds = not reached(code, starts, found[1]) & ends
    return None if holds else "that sequence on every path"


def _only(selectors: list[str], code: Code, target: str) -> str | None:
    if not all(selector.partition("@")[2] for selector in selectors):
        raise ValueError("each selector of the rule 'only' needs a place, as in only:update@take")
    allowed = {place for selector in selectors for place in select(selector, code, target)}
    for kind in sorted({selector.partition("@")[0] for selector in selectors}):
        if others := select(kind, code, target) - allowed:
            source = code[min(others)].line.source
            return f"no other {kind}, such as that at {source.file}:{source.line}"
    return None


ORDER_RULES = ("as_written", "has", "only", "count", "before", "after", "between")


def check_order(rule: str, code: Code, target: str) -> str | None:
    """Returns what was expected, if `code` breaks the rule."""
    name, _, argument = rule.partition(":")
    if name == "as_written":
        return _as_written(code, target)
    if name == "has":
        return None if select(argument, code, target) else argument
    if name == "only":
        return _only(argument.split(","), code, target)
    if name != "count":
        return _in_sequence(name, argument.split(","), code, target)
    selector, _, count = argument.partition("=")
    if not count.isdigit():
        raise ValueError(f"write '{rule}' as count:SELECTOR=NUMBER")
    # Places in the source, since a compiler may emit one several times.
    sources = (code[place].line.source for place in select(selector, code, target))
    sites = sorted({f"{source.file}:{source.line}" for source in sources})
    return None if len(sites) == int(count) else f"{count}, and not {', '.join(sites) or 'none'}"
