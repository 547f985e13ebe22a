"""Writes a candidate as a litmus test: its fences, and its accesses to what threads share.

Each access keeps its instruction's order. Dependencies are left out, so whatever herd7 forbids
here is forbidden for the real code too.
"""

from __future__ import annotations

import itertools
import re

from asm_golden.herd.explore import Candidate
from asm_golden.herd.machine import Event, Location

_X86_REGISTERS = ["ax", "bx", "cx", "dx", "si", "di"]
_ARM_UPDATE = re.compile(r"(?:swp|cas|(?:ld|st)(?:add|clr|set|eor))(a?l?)( to zr)?")


class _Thread:
    """One column of a test. `names` and `numbers` stand in for addresses and values."""

    def __init__(self, number: int, names: dict[Location, str],
                 numbers: dict[Location, list[int]]) -> None:
        self.number, self.names, self.numbers = number, names, numbers
        self.code: list[str] = []
        self.setup: list[str] = []
        self.conditions: list[str] = []
        self._addresses: dict[Location, str] = {}

    def _value(self, location: Location, value: int) -> int:
        if value not in self.numbers[location]:
            self.numbers[location].append(value)
        return self.numbers[location].index(value)

    def _arm_register(self) -> int:
        register = 1 + len(self.setup) + len(self.conditions)
        if register > 28:
            raise ValueError("a thread has too many shared accesses: make the program smaller")
        return register

    def _arm_result(self, value: int) -> str:
        register = self._arm_register()
        self.conditions.append(f"{self.number}:X{register}={value}")
        return f"W{register}"

    def add_arm(self, event: Event, is_weakened: bool) -> None:
        name, location = event.names[0], event.location
        if location is None:
            self.code += [] if is_weakened else [name.upper()]
            return
        if location not in self._addresses:
            register = f"X{self._arm_register()}"
            self._addresses[location] = f"[{register}]"
            self.setup.append(f"{self.number}:{register}={self.names[location]};")
        address = self._addresses[location]
        if event.written is not None:
            self.code.append(f"MOV W0,#{self._value(location, event.written)}")
        if event.read is None:
            self.code.append(f"{'STLR' if name == 'stlr' and not is_weakened else 'STR'} "
                             f"W0,{address}")
            return
        update = None if is_weakened else _ARM_UPDATE.fullmatch(name)
        if update and event.written is not None and (update[2] or name.startswith("st")):
            self.code.append(f"SWP{update[1].upper()} W0,WZR,{address}")
            return
        result = self._arm_result(self._value(location, event.read))
        if event.written is not None and (update or is_weakened):
            self.code.append(f"SWP{update[1].upper() if update else ''} W0,{result},{address}")
        elif update:  # A compare-exchange that fails, since no value has this number.
            self.code += [f"MOV {result},#99", f"CAS{update[1].upper()} {result},WZR,{address}"]
        else:
            is_special = name in ("ldar", "ldapr", "ldxr", "ldaxr") and not is_weakened
            self.code.append(f"{name.upper() if is_special else 'LDR'} {result},{address}")
            if event.written is not None:
                self.code.append(f"{event.names[1].upper()} {self._arm_result(0)},W0,{address}")

    def add_x86(self, event: Event) -> None:
        if event.location is None:
            self.code += [] if event.names[0] in ("lfence", "sfence") else ["mfence"]
            return
        address = f"({self.names[event.location]})"
        written = None if event.written is None else self._value(event.location, event.written)
        if event.read is None:
            self.code.append(f"movl ${written},{address}")
            return
        if len(self.conditions) == len(_X86_REGISTERS):
            raise ValueError("a thread has too many shared loads for x86-64: narrow 'targets'")
        register = _X86_REGISTERS[len(self.conditions)]
        self.conditions.append(
            f"{self.number}:r{register}={self._value(event.location, event.read)}")
        self.code += ([f"movl {address},%e{register}"] if written is None else
                      [f"movl ${written},%e{register}", f"xchgl %e{register},{address}"])


def _shared(candidate: Candidate) -> list[Location]:
    """In the order of their first use, so that builds which agree give the same text."""
    events = list(itertools.chain(*candidate.threads))
    written = {event.location for event in events if event.written is not None}
    used = [{event.location for event in thread} for thread in candidate.threads]
    return [location for location in dict.fromkeys(event.location for event in events)
            if location and location in written and sum(location in own for own in used) > 1]


def litmus_text(candidate: Candidate, is_arm: bool, is_weakened: bool = False) -> str:
    """A weakened twin has no order and no fence, and is always for Arm's model."""
    names = {location: f"v{chr(ord('a') + number)}"
             for number, location in enumerate(_shared(candidate))}
    numbers = {location: [candidate.initial[location]] for location in names}
    is_arm = is_arm or is_weakened
    threads = [_Thread(number, names, numbers) for number in range(len(candidate.threads))]
    for thread, events in zip(threads, candidate.threads):
        for event in events:
            if event.location is not None and event.location not in names:
                continue
            if is_arm:
                thread.add_arm(event, is_weakened)
            else:
                thread.add_x86(event)
    columns = [[f"P{thread.number}", *thread.code] for thread in threads]
    rows = [" | ".join(f"{cell:24}" for cell in row) + ";"
            for row in itertools.zip_longest(*columns, fillvalue="")]
    conditions = [condition for thread in threads for condition in thread.conditions] + [
        f"{names[location]}={numbers[location].index(value)}"
        for location, value in candidate.final.items()]
    return "\n".join([
        f"{'AArch64' if is_arm else 'X86_64'} NAME",
        "{ " + " ".join(entry for thread in threads for entry in thread.setup) + " }", *rows,
        "exists (" + (" /\\ ".join(conditions) or "true") + ")\n"])
