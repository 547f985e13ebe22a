"""The paths through a function. An instruction is known by its place in the list."""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence

from asm_golden import runtime
from asm_golden.instructions import RETURN, Code, Effect


def _closure(starts: Iterable[int], neighbours: Callable[[int], Sequence[int]],
             blocked: set[int]) -> set[int]:
    seen: set[int] = set()
    pending = list(starts)
    while pending:
        place = pending.pop()
        if place not in seen and place not in blocked:
            seen.add(place)
            pending += neighbours(place)
    return seen


def reached(code: Code, starts: Iterable[int], blocked: set[int]) -> set[int]:
    """All that some path from `starts` comes to without passing one of `blocked`."""
    return _closure(starts, lambda place: () if place < 0 else code[place].successors, blocked)


def shortest_path(code: Code, starts: set[int], ends: set[int], blocked: set[int]) -> list[int]:
    """One of at least one step, which comes to none of `blocked`. Nothing if there is none."""
    earlier: dict[int, int] = {}
    pending = deque(sorted(starts))
    while pending:
        place = pending.popleft()
        for after in () if place < 0 else code[place].successors:
            if after in blocked or after in earlier:
                continue
            if after in ends:
                path = [after, place]
                while path[-1] not in starts:
                    path.append(earlier[path[-1]])
                return path[::-1]
            earlier[after] = place
            pending.append(after)
    return []


def _leading_to(code: Code, ends: Iterable[int], blocked: set[int]) -> set[int]:
    predecessors = defaultdict(list)
    for place, step in enumerate(code):
        for successor in step.successors:
            predecessors[successor].append(place)
    return _closure(ends, predecessors.__getitem__, blocked)


def fast_path(code: Code, through: list[set[int]]) -> Code:
    """Each instruction that lies on some way from the entry to a return that makes no call.

    A call for a plain copy is none. Only the ways that pass one place of each set of `through`
    count. No branch of the result leads out of it.
    """
    calls = {place for place, step in enumerate(code)
             if step.effect == Effect.CALL and step.line.callee not in runtime.WRITES}
    places = reached(code, [0], calls) & _leading_to(code, [RETURN], calls)
    for stage in through:
        passed = stage & places
        places &= _leading_to(code, passed, calls) | reached(code, passed, calls)
    kept = sorted(places - {RETURN})
    new_places = {RETURN: RETURN, **{place: number for number, place in enumerate(kept)}}
    return [code[place].followed_by(tuple(new_places[after] for after in code[place].successors
                                          if after in places)) for place in kept]


def straightest_way(code: Code, through: list[set[int]]) -> list[int]:
    """One way from the entry to a return that passes a place of each set of `through` in turn.

    Compilers put what is likely in line, so a branch that is taken counts for much.
    """
    seen = set()
    pending: list[tuple[int, int, int, list[int]]] = [(0, 0, 0, [])]
    while pending:
        cost, place, passed, path = heapq.heappop(pending)
        if place == RETURN and passed == len(through):
            return path
        if place < 0 or (place, passed) in seen:
            continue
        seen.add((place, passed))
        if passed < len(through) and place in through[passed]:
            passed += 1
        cost += 1000 if code[place].effect == Effect.CALL else 1
        for choice, after in enumerate(code[place].successors):
            heapq.heappush(pending, (cost + 20 * choice, after, passed, path + [place]))
    return []
