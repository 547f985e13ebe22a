"""Follows calls into the other functions of a listing, as if they had been inlined."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from asm_golden import runtime
from asm_golden.decode import decode
from asm_golden.instructions import RETURN, THROWN, Code, Effect, Flow, Instruction, direct_target
from asm_golden.listing import Line, Listing, Source

# Each call gets its own copy of the callee, so a deep tree of calls could grow without end.
_MOST_INSTRUCTIONS = 200_000

# Where a queue sleeps, wakes a sleeper or finishes a close. defs.bzl names the same.
_NOT_A_HAND_OVER = ["-acqrel::finish_closing", "-acqrel::wait_by_clock", "-acqrel::wake_sleepers"]

ELSEWHERE = "its code is in another file"
RECURSES = "it recurses"  # So the rules see all its instructions, but not their sequence.


def _verdict(call: Line, patterns: list[str]) -> bool | None:
    """`patterns` are globs over names. The last that matches decides, and `-GLOB` says no."""
    names = [call.symbol or "indirect"]
    if call.callee.startswith(("_ZN6acqrel", "_ZNK6acqrel")):
        names.append(f"acqrel::{call.symbol}")
    for pattern in reversed(patterns):
        glob = pattern.removeprefix("-")
        if any(fnmatchcase(name, glob) for name in names[:1 + ("::" in glob)]):
            return glob == pattern
    return None


def _credited(step: Instruction, caller: Source) -> Source:
    """What its source would be if its function had been inlined."""
    own = step.line.source
    if own.operation == "-" and not step.on_stack:
        return replace(caller, mark=own.mark)
    return replace(own, file=caller.file, line=caller.line, function=caller.function)


@dataclass(frozen=True)
class _Frame:
    stack: tuple[str, ...]
    returns_to: tuple[int, ...] = (RETURN,)
    unwinds_to: int = THROWN
    is_chosen: bool = False  # The patterns asked for it, and so for all that it calls.
    caller: Source = Source()


@dataclass(frozen=True)
class View:
    patterns: list[str]  # The calls to follow, with all that those call.
    follows_the_rest: bool = False  # Every other call too, unless it is left out.
    keeps_helpers: bool = False  # Whether an outline atomic is a call, and not an update.


class Follower:
    def __init__(self, listing: Listing, follow: list[str]) -> None:
        """A call that a `-GLOB` of `follow` leaves out is one that the user vouches for."""
        self._listing = listing
        self._follow = [*_NOT_A_HAND_OVER, *follow]
        self._bodies = {listing.starts[name]: name for name in listing.bodies
                        if name in listing.starts}
        self._decoded: dict[str, Code] = {}

    def own_code(self, function: str) -> Code:
        if function not in self._decoded:
            self._decoded[function] = decode(self._listing, function, self._bodies)
            for step in self._decoded[function]:
                if step.effect == Effect.CALL:
                    self._note_what_it_hides(step)
        return self._decoded[function]

    def with_callees(self, function: str, view: View) -> Code:
        """Its own code, and after that the code of the calls that are followed."""
        code: Code = []
        self._append(code, _Frame((function,)), view)
        return code

    def can_see_into(self, step: Instruction) -> bool:
        return bool(step.hides_code) and (self._has_body(step.line.callee)
                                          or runtime.outline_atomic(step) is not None)

    def _has_body(self, callee: str) -> bool:
        return callee in self._listing.bodies and not self._listing.is_replaceable(callee)

    def _note_what_it_hides(self, call: Instruction) -> None:
        """This holds for as long as the call is not followed."""
        callee = call.line.callee
        if _is_runtime(callee) or _verdict(call.line, self._follow) is False:
            call.hides_code = ""
        elif runtime.LIBATOMIC.fullmatch(callee):
            call.hides_code = call.hides_paths = "it is an atomic operation that may take a lock"
        elif runtime.RETURNS_TWICE.fullmatch(callee):
            call.hides_code = call.hides_paths = "it can return twice"
        elif self._has_body(callee):
            call.hides_code = "it is not followed"
        elif call.line.source.mark != "seam" and not call.hides_code:
            is_direct = direct_target(call.line) is not None
            call.hides_code = ELSEWHERE if is_direct else "it goes through a pointer"

    def _append(self, code: Code, frame: _Frame, view: View) -> None:
        start = len(code)
        if start > _MOST_INSTRUCTIONS:
            raise ValueError(f"{frame.stack[0]} calls too much to follow: narrow 'follow'")
        own = self.own_code(frame.stack[-1])
        for step in own:
            successors = tuple(start + place for place in step.successors if place != RETURN)
            if RETURN in step.successors:
                successors += frame.returns_to
            code.append(step.followed_by(successors))
            if step.line.source.mark == "inner" and frame.caller.file:
                code[-1].line = replace(step.line, source=_credited(step, frame.caller))
        for place, step in enumerate(own, start):
            if step.effect != Effect.CALL:
                continue
            call = code[place]
            if step.unwinds_to is not None:
                call.unwinds_to = (frame.unwinds_to if step.unwinds_to == THROWN
                                   else start + step.unwinds_to)
            if not view.keeps_helpers and (update := runtime.outline_atomic(call)):
                code[place] = update
            elif not self._enter(code, call, frame, view):
                call.successors = call.all_successors

    def _enter(self, code: Code, call: Instruction, frame: _Frame, view: View) -> bool:
        callee = call.line.callee
        if not self._has_body(callee) or _is_runtime(callee):
            return False
        verdict = _verdict(call.line, view.patterns)
        is_chosen = frame.is_chosen if verdict is None else verdict
        if not is_chosen and not (view.follows_the_rest and call.hides_code):
            return False
        if callee in frame.stack:
            call.hides_code = RECURSES
            return False
        count = int(call.flow == Flow.JUMP_OR_NEXT)  # A conditional tail call may not be taken.
        inner = _Frame((*frame.stack, callee), call.successors[count:],
                       THROWN if call.unwinds_to is None else call.unwinds_to, is_chosen,
                       call.line.source)
        call.effect, call.hides_code = Effect.BRANCH, ""
        call.successors = (*call.successors[:count], len(code))
        self._append(code, inner, view)
        return True


def _is_runtime(callee: str) -> bool:
    return bool(callee in runtime.PLAIN or runtime.ENDS_PROGRAM.fullmatch(callee)
                or runtime.UNWINDS.fullmatch(callee))
