"""The rules on what every path passes: before, after and between."""

from __future__ import annotations

from asm_golden import runtime
from asm_golden.breach import Breach, hidden_code, hidden_paths
from asm_golden.flow import reached, shortest_path
from asm_golden.instructions import RETURN, THROWN, Code, Effect, Flow
from asm_golden.selector import select

SEQUENCE_RULES = ("before", "after", "between")


def _pairs_as_updates(code: Code) -> tuple[Code, dict[int, set[int]]]:
    """Makes an exclusive pair one update, which is at its load and never comes round again.

    Returns the new code, and the loads of each exclusive store.
    """
    accesses = {place for place, step in enumerate(code) if step.matters}

    def next_accesses(place: int) -> set[int]:
        passed = reached(code, [place], accesses) - {RETURN, THROWN}
        return {place, *(after for step in passed for after in code[step].successors)} - passed

    loads: dict[int, set[int]] = {}
    for place in accesses:
        if code[place].opens_pair:
            for after in code[place].successors:
                for store in next_accesses(after) & accesses:
                    if code[store].closes_pair:
                        loads.setdefault(store, set()).add(place)
    code = list(code)
    for store in loads:
        status = code[store].line.operands.partition(",")[0]
        for place in code[store].successors:
            test = code[place]
            if test.text not in ("cbz", "cbnz") or len(test.successors) != 2 or (
                    test.line.operands.partition(",")[0] != status):
                continue
            stored, failed = test.successors[::1 if test.text == "cbnz" else -1]
            if next_accesses(failed) <= loads[store]:
                code[place] = test.followed_by((stored,))
    return code, loads


def _shown(code: Code, path: list[int], missed: str) -> str:
    rows = [f"a path with no {missed}:"]
    for place in path:
        if place in (RETURN, THROWN):
            rows.append("    and returns" if place == RETURN else "    and the exception leaves")
            continue
        step = code[place]
        is_choice = len(step.successors) > 1 or step.text.startswith("call")
        if step.matters or is_choice or step.flow == Flow.RETURN:
            rows.append(f"    {str(step.line.source):28} {step.line}")
    return "\n".join(rows)


def _thrown_out(code: Code, starts: set[int], blocked: set[int]) -> list[int]:
    """A path on which a `throw` with no handler leaves the probe."""
    calls = {place: step.line.callee for place, step in enumerate(code)
             if step.effect == Effect.CALL}
    catches = {place for place in calls if calls[place] == runtime.CATCH}
    throws = [place for place in calls if runtime.THROW.fullmatch(calls[place])]
    if not throws:
        return []
    # A handler that only some other exception can reach, as in a destructor, is not this one's.
    unwinding = list(code)
    for place, callee in calls.items():
        if callee != runtime.RESUME and code[place].unwinds_to is not None:
            unwinding[place] = code[place].followed_by(code[place].successors[:-1])
    for throw in throws:
        if reached(unwinding, code[throw].successors, set()) & catches:
            continue
        path = shortest_path(code, starts, {throw}, blocked)
        rest = shortest_path(code, {throw}, {THROWN}, blocked)
        if path and rest:
            return path + rest[1:]
    return []


def _breaking_path(name: str, code: Code, found: list[set[int]], hidden: set[int]) -> list[int]:
    """A call in `hidden` may hold whatever would break the rule."""
    if name == "before":
        ends = found[1] | hidden
        if 0 in found[0] or 0 in ends:
            return [] if 0 in found[0] else [0]
        return shortest_path(code, {0}, ends, found[0])
    starts = found[0] | hidden
    if name == "after":
        return (shortest_path(code, starts, {RETURN}, found[1])
                or _thrown_out(code, starts, found[1]))
    return sorted(hidden)[:1] or shortest_path(code, starts, found[2], found[1])


def check_sequence(name: str, selectors: list[str], code: Code, target: str) -> Breach | None:
    if len(selectors) != (3 if name == "between" else 2):
        raise ValueError(f"the rule '{name}' has the wrong number of selectors")
    if target == "x86_64" and any(selector.startswith(("acquire_fence", "release_fence"))
                                  for selector in selectors):
        return None  # There that fence needs no instruction.
    if breach := hidden_paths(code):
        return breach
    found = [select(selector, code, target) for selector in selectors]
    code, loads = _pairs_as_updates(code)
    found = [{load for place in places for load in loads.get(place, {place})} for places in found]
    if path := _breaking_path(name, code, found, set()):
        missed = selectors[0] if name == "before" else selectors[1]
        return Breach("that sequence on every path", _shown(code, path, missed))
    for selector, places in zip(selectors, found):
        if not places:
            return Breach(selector)
    hidden = {place for place, step in enumerate(code) if step.hides_code}
    path = _breaking_path(name, code, found, hidden) if hidden else []
    return hidden_code([code[place] for place in path if place >= 0])
