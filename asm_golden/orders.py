"""The rules on orders: that each is what its source asks for, where they are, and how many."""

from __future__ import annotations

from asm_golden.instructions import Code, Effect
from asm_golden.selector import ACQUIRING, RELEASING, fences_at, select


def _is_as_written(code: Code, place: int, target: str) -> bool:
    step = code[place]
    operation, order = step.line.source.operation, step.line.source.order
    if operation == "update" and step.effect == Effect.STORE:
        return False  # It has lost its lock.
    if target == "x86_64":
        return (step.effect != Effect.STORE or order != "seq_cst"
                or any("full_fence" in fences_at(code, later)
                       for later in range(place, min(place + 3, len(code)))))
    if operation == "fence" and step.effect == Effect.FENCE:
        kind = {"acquire": "acquire_fence", "seq_cst": "full_fence"}.get(order, "release_fence")
        return any(kind in fences_at(code, half) for half in (place, max(place - 1, 0)))
    is_own = step.effect == {"load": Effect.LOAD, "store": Effect.STORE}.get(operation, Effect.RMW)
    reads = is_own and step.effect != Effect.STORE and not step.closes_pair
    writes = is_own and step.effect != Effect.LOAD and not step.opens_pair
    if reads and order in ACQUIRING and not step.acquires:
        return False
    if order == "seq_cst" and step.text == "ldapr":  # It could pass an earlier stlr.
        return any("full_fence" in fences_at(code, earlier)
                   for earlier in range(max(place - 4, 0), place))
    return not (writes and order in RELEASING and not step.releases)


def _as_written(code: Code, target: str) -> str | None:
    atomics = [place for place, step in enumerate(code)
               if step.line.source.operation != "-" and step.matters]
    for step in code:
        if step.line.mnemonic.startswith(("cmpxchg", "xadd")):
            return f"a lock on the update at {step.line.source}"
    for place in atomics:
        if not _is_as_written(code, place, target):
            source = code[place].line.source
            return (f"{source.order} for the {source.operation} at {source}, "
                    f"and not {code[place].text}")
    return None if atomics else "an operation of arch::Atomic"


def _only(selectors: list[str], code: Code, target: str) -> str | None:
    if not all(selector.partition("@")[2] for selector in selectors):
        raise ValueError("each selector of the rule 'only' needs a place, as in only:update@take")
    allowed = {place for selector in selectors for place in select(selector, code, target)}
    for kind in sorted({selector.partition("@")[0] for selector in selectors}):
        if others := select(kind, code, target) - allowed:
            return f"no other {kind}, such as that at {code[min(others)].line.source}"
    return None


def _none_of(selectors: list[str], code: Code, target: str) -> str | None:
    for selector in selectors:
        if places := select(selector, code, target):
            return f"no {selector}, such as that at {code[min(places)].line.source}"
    return None


ORDER_RULES = ("as_written", "has", "no", "only", "count")


def check_order(rule: str, code: Code, target: str) -> str | None:
    """Returns what was expected, if `code` breaks the rule."""
    name, _, argument = rule.partition(":")
    if name == "as_written":
        return _as_written(code, target)
    if name == "has":
        return None if select(argument, code, target) else argument
    if name == "no":
        return _none_of(argument.split(","), code, target)
    if name == "only":
        return _only(argument.split(","), code, target)
    selector, _, count = argument.partition("=")
    if not count.isdigit():
        raise ValueError(f"write '{rule}' as count:SELECTOR=NUMBER")
    # Places in the source, since a compiler may emit one several times.
    sites = sorted({str(code[place].line.source) for place in select(selector, code, target)})
    return None if len(sites) == int(count) else f"{count}, and not {', '.join(sites) or 'none'}"
