"""Turns one function of a listing into instructions, each with its successors."""

from __future__ import annotations

import bisect
import itertools
import re
from dataclasses import replace

from asm_golden import aarch64, runtime, x86_64
from asm_golden.flow import reached
from asm_golden.instructions import (RETURN, THROWN, Code, Effect, Flow, Instruction, direct_target,
                                     unknown)
from asm_golden.listing import Line, Listing, Place, Source
from asm_golden.tables import Switches, landing_pads


def classify(architecture: str, lines: list[Line]) -> Code:
    """What each line does by itself."""
    if architecture == "x86_64":
        code = [x86_64.classify(line) for line in lines]
    else:
        has_frame_pointer = any(line.operands.startswith("x29, sp") for line in lines)
        code = [aarch64.classify(line, has_frame_pointer) for line in lines]
    for step, line in zip(code, lines):
        step.line = line
    return code


def _loads_an_address(code: Code, place: int) -> bool:
    """GCC may credit an atomic operation with the load of its own address."""
    line = code[place].line
    if code[place].text not in ("ldr", "ldp", "load") and not (
            code[place].on_stack and code[place].text.startswith("mov") and not code[place].writes):
        return False
    if line.source.operation != "load":
        return True
    registers = set(re.findall(r"\w+", line.operands.partition("[")[0]))
    for later in code[place + 1:place + 12]:
        first, *rest = re.findall(r"\w+", later.line.operands) or [""]
        if later.effect == Effect.LOAD and later.line.source == line.source and (
                registers & set(re.findall(r"\[(\w+)", later.line.operands))):
            return True
        if later.text in ("add", "lea", "madd") and registers & set(rest):
            registers.add(first)
    return False


class _Function:
    def __init__(self, listing: Listing, name: str, bodies: dict[Place, str]) -> None:
        self._listing, self._name, self._bodies = listing, name, bodies
        self.code = classify(listing.architecture, listing.bodies[name])
        self._addresses = [step.line.address for step in self.code]
        self._section, self._start = listing.starts.get(name, (name, 0))
        self._end = self._start + listing.sizes.get(name, max(self._addresses, default=0) + 1)
        pads = landing_pads(listing, name)
        self._pads = pads or []
        if pads is None:
            first = self.code[0]
            self.code[0] = replace(unknown(first.text, "the rules cannot find its function's "
                                           "exception handlers"), line=first.line)

    def _place(self, address: int) -> tuple[int, ...]:
        """Nothing at the function's very end, where a compiler sends what cannot happen."""
        place = bisect.bisect_left(self._addresses, address)
        return (place,) if place < len(self.code) else ()

    def _destination(self, line: Line) -> Place | None:
        """Where a direct branch or call goes, if that is in the listing."""
        address = direct_target(line)
        if not line.reference:
            return None if address is None or line.callee else (self._section, address)
        symbol, offset = line.reference
        if self._listing.is_replaceable(symbol):
            return None
        if symbol in self._listing.starts:
            section, start = self._listing.starts[symbol]
            return section, start + offset
        return line.reference if address is not None and symbol.startswith(".") else None

    def _as_call(self, step: Instruction) -> None:
        line = step.line
        step.effect, step.text = Effect.CALL, f"call {line.symbol or 'indirect'}"
        if step.flow != Flow.NEXT:
            step.successors += (RETURN,)
        if runtime.ENDS_PROGRAM.fullmatch(line.callee) or runtime.UNWINDS.fullmatch(line.callee):
            step.successors = step.successors[:-1] if step.flow == Flow.JUMP_OR_NEXT else ()
        if line.callee in runtime.PLAIN or runtime.ENDS_PROGRAM.fullmatch(line.callee):
            return
        pads = [self._place(pad) for calls, pad in self._pads if line.address in calls]
        step.unwinds_to = pads[0][0] if pads and pads[0] and step.flow == Flow.NEXT else THROWN

    def _link(self, place: int) -> None:
        step = self.code[place]
        if step.flow in (Flow.NEXT, Flow.JUMP_OR_NEXT):
            step.successors = self._place(step.line.address + 1)
        if step.flow == Flow.RETURN:
            step.successors = (RETURN,)
        if step.hides_code or (step.effect != Effect.CALL
                               and step.flow not in (Flow.JUMP, Flow.JUMP_OR_NEXT)):
            return
        destination = self._destination(step.line)
        is_inside = (destination is not None and destination[0] == self._section
                     and self._start <= destination[1] <= self._end)
        callee = destination and self._bodies.get(destination)
        if destination and is_inside and step.effect == Effect.BRANCH and (
                not callee or (callee == self._name and not step.line.reference)):
            step.successors += self._place(destination[1])
        elif destination and not callee:
            lost = unknown(step.text, "it goes into the middle of a function")
            self.code[place] = replace(lost, line=step.line, successors=step.successors)
        elif callee or step.line.callee or step.effect == Effect.CALL:
            if callee:
                step.line.callee, step.line.symbol = callee, self._listing.plain_name(callee)
            self._as_call(step)

    def _link_switches(self) -> None:
        """Until nothing changes, since a table's address may come by way of another's cases."""
        jumps = [place for place, step in enumerate(self.code) if step.flow == Flow.JUMP
                 and step.effect == Effect.BRANCH and direct_target(step.line) is None]
        has_changed = bool(jumps)
        lost: set[int] = set()
        while has_changed:
            has_changed = False
            switches = Switches(self._listing, self._name, self.code)
            for jump in set(jumps) - lost:
                cases = itertools.takewhile(lambda address: self._start <= address <= self._end,
                                            switches.cases(jump))
                found = tuple(sorted({place for case in cases for place in self._place(case)}))
                if found != self.code[jump].successors:
                    has_changed = True
                    if self.code[jump].successors:  # The new paths bring it another table.
                        lost.add(jump)
                    else:
                        self.code[jump].successors = found
        others = [jump for jump in jumps if jump in lost or not self.code[jump].successors]
        for jump in others:
            self.code[jump].successors = ()
            self._as_call(self.code[jump])
            if self._has_labels_as_values(len(jumps) - len(others)):
                self.code[jump].hides_paths = "the rules cannot tell where it jumps"

    def _has_labels_as_values(self, switches: int) -> bool:
        """Whether a jump through a register may stay in the function, and not be a tail call.

        Each switch accounts for a read-only table, and on AArch64 for one `adr`.
        """
        lines = [step.line for step in self.code if step.effect == Effect.NONE]
        places = [line.reference for line in lines if line.reference]
        places += [place for (section, _), place in self._listing.data_references.items()
                   if not (switches and section.startswith(".rodata"))]
        unlinked = [line for line in lines if not line.reference]
        return (any(section == self._section and self._start < offset < self._end
                    for section, offset in places)
                or any("[rip" in line.operands for line in unlinked)
                or sum(line.mnemonic == "adr" for line in unlinked) > switches)

    def link(self) -> None:
        for place in range(len(self.code)):
            self._link(place)
        self._link_switches()
        entries = [self._start, *(pad for _, pad in self._pads)]
        starts = [place for entry in entries for place in self._place(entry)]
        seen = reached(self.code, starts, set())
        for place, step in enumerate(self.code):
            # Clang may leave a jump after a call that never returns.
            is_idle = step.flow == Flow.TRAP or (
                step.flow == Flow.JUMP and step.effect == Effect.BRANCH
                and self.code[place - 1].effect == Effect.CALL)
            if place not in seen and not is_idle and not step.hides_paths:
                step.hides_paths = "the rules cannot tell which jump leads here"


def decode(listing: Listing, function: str, bodies: dict[Place, str]) -> Code:
    """`bodies` names the function that starts at each place."""
    decoded = _Function(listing, function, bodies)
    decoded.link()
    code = decoded.code
    for place, step in enumerate(code):
        if step.line.source.operation != "-" and _loads_an_address(code, place):
            step.line = replace(step.line, source=Source())
            if step.on_stack:
                step.effect = Effect.NONE
    return code
