"""The paths through a function. An instruction is known by its place in the list."""

from __future__ import annotations

import bisect
import heapq
import re
from collections.abc import Iterable

from asm_golden.instructions import Effect, Instruction

Code = list[Instruction]
RETURN = -1

_NEVER_RETURN = {"call usage_error", "call fatal", "call _Unwind_Resume", "call __cxa_throw"}


def branch_target(code: Code, place: int) -> int | None:
    step = code[place]
    target = re.search(r"(?:^|[ ,])([0-9a-f]+)$", step.line.operands)
    if step.effect != Effect.BRANCH or not target:
        return None
    return bisect.bisect_left([other.line.address for other in code], int(target[1], 16))


def successors(code: Code) -> list[list[int]]:
    """For each instruction, the one that follows comes first, and then where it branches."""
    graph = []
    for place, step in enumerate(code):
        name = step.line.mnemonic
        after = [] if name in ("b", "br", "jmp", "ret") else [place + 1]
        if step.text in _NEVER_RETURN:
            after = []
        elif name == "ret" or (step.effect == Effect.CALL and name not in ("call", "bl", "blr")):
            after.append(RETURN)
        elif (target := branch_target(code, place)) is not None:
            after.append(target)
        graph.append([other for other in after if other < len(code)])
    return graph


def reached(code: Code, starts: Iterable[int], blocked: set[int]) -> set[int]:
    """All that some path from `starts` comes to without passing one of `blocked`."""
    graph = successors(code)
    seen: set[int] = set()
    pending = list(starts)
    while pending:
        place = pending.pop()
        if place not in seen and place not in blocked:
            seen.add(place)
            pending += graph[place] if place != RETURN else []
    return seen


def fast_path(code: Code, through: set[int]) -> list[int]:
    """The straightest way from the entry to a return that passes one of `through`.

    Compilers put what is likely in line, so a branch that is taken counts for much.
    """
    graph = successors(code)
    seen = set()
    pending: list[tuple[int, int, bool, list[int]]] = [(0, 0, not through, [])]
    while pending:
        cost, place, has_passed, path = heapq.heappop(pending)
        if place == RETURN and has_passed:
            return path
        if place == RETURN or (place, has_passed) in seen:
            continue
        seen.add((place, has_passed))
        cost += 1000 if code[place].effect == Effect.CALL else 1
        for choice, after in enumerate(graph[place]):
            heapq.heappush(pending, (cost + 20 * choice, after, has_passed or place in through,
                                     path + [place]))
    return []
