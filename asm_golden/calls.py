"""Follows calls into the other functions of a listing, as if they had been inlined."""

from __future__ import annotations

from dataclasses import replace
from fnmatch import fnmatchcase

from asm_golden.instructions import NEVER_RETURN, RETURN, Code, Effect, decode
from asm_golden.listing import Line, Listing

# Each call gets its own copy of the callee, so a deep tree of calls could grow without end.
_MOST_INSTRUCTIONS = 200_000


class Follower:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._decoded: dict[str, Code] = {}

    def own_code(self, function: str) -> Code:
        if function not in self._decoded:
            self._decoded[function] = decode(self._listing.architecture,
                                             self._listing.bodies[function])
        return self._decoded[function]

    def with_callees(self, function: str, patterns: list[str]) -> Code:
        """Its own code, and after that the code of the calls that are followed.

        `patterns` are globs over names. The last that matches decides, and `-GLOB` says no. If none
        matches, a call is followed only from a function that has itself been followed.
        """
        code: Code = []
        self._append(code, [function], (RETURN,), patterns)
        return code

    def _follows(self, call: Line, stack: list[str], patterns: list[str]) -> bool:
        if call.callee not in self._listing.bodies or call.callee in stack:
            return False
        for pattern in reversed(patterns):
            if fnmatchcase(call.symbol, pattern.removeprefix("-")):
                return not pattern.startswith("-")
        return len(stack) > 1

    def _append(self, code: Code, stack: list[str], returns_to: tuple[int, ...],
                patterns: list[str]) -> None:
        start = len(code)
        if start > _MOST_INSTRUCTIONS:
            raise ValueError(f"{stack[0]} calls too much to follow: narrow 'follow'")
        own = self.own_code(stack[-1])
        for step in own:
            successors = tuple(start + place for place in step.successors if place != RETURN)
            if RETURN in step.successors:
                successors += returns_to
            code.append(step.followed_by(successors))
        for place, step in enumerate(own, start):
            if (step.effect != Effect.CALL or step.text in NEVER_RETURN
                    or not self._follows(step.line, stack, patterns)):
                continue
            successors = code[place].successors
            not_taken: tuple[int, ...] = ()
            if len(step.successors) == 2:  # A conditional tail call.
                not_taken, successors = successors[:1], successors[1:]
            code[place] = replace(step, effect=Effect.BRANCH, successors=(*not_taken, len(code)))
            self._append(code, [*stack, step.line.callee], successors, patterns)
