"""Runs one function of a linked image under Unicorn, and records what it does to memory."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import unicorn
from unicorn import arm64_const as arm
from unicorn import x86_const as x86

from asm_golden.decode import classify
from asm_golden.instructions import Effect, Instruction
from asm_golden.listing import read_listing

Location = tuple[int, int]  # An address and a size.

_STACK, _STACK_SIZE = 0x7000_0000, 1 << 20
_EXIT = _STACK  # Where a call returns to. It is never executed.
_MOST_STEPS = 50_000
# Stores that bypass x86-64's order, and updates of two words or of a minimum or maximum.
_UNMODELLED = re.compile(r"v?movnt|lock cmpxchg16b|casp|lda?xp|(ld|st)[su]m(ax|in)")


@dataclass(frozen=True)
class Event:
    """A fence has no location. An update, or an exclusive pair, both reads and writes."""
    names: tuple[str, ...]
    location: Location | None = None
    read: int | None = None
    written: int | None = None


@dataclass
class Trace:
    events: list[Event] = field(default_factory=list)
    result: int = 0
    fault: str = ""  # Why it did not return.


class Stop(Exception):
    """A Chooser raises it to end the run."""


# The value that a load is to see, given the events before it, or None for what memory holds.
Chooser = Callable[[Location, list[Event]], "int | None"]


class Machine:
    def __init__(self, listing_path: Path) -> None:
        listing = read_listing(listing_path)
        self.functions = {name: listing.starts[name][1] for name in listing.functions}
        self.is_arm = listing.architecture == "aarch64"
        self._code = {step.line.address: step for lines in listing.bodies.values()
                      for step in classify(listing.architecture, lines)}
        self._cpu: Any = (unicorn.Uc(unicorn.UC_ARCH_ARM64, unicorn.UC_MODE_ARM) if self.is_arm
                          else unicorn.Uc(unicorn.UC_ARCH_X86, unicorn.UC_MODE_64))
        if self.is_arm:
            self._cpu.ctl_set_cpu_model(arm.UC_CPU_ARM64_MAX)
            self._cpu.reg_write(arm.UC_ARM64_REG_CPACR_EL1, 3 << 20)  # Vector registers.
        self._load(Path(f"{listing_path}.elf").read_bytes())
        self._cpu.hook_add(unicorn.UC_HOOK_CODE, self._on_step)
        self._cpu.hook_add(unicorn.UC_HOOK_MEM_READ, self._on_read, begin=1, end=_STACK - 1)
        self._cpu.hook_add(unicorn.UC_HOOK_MEM_WRITE, self._on_write, begin=1, end=_STACK - 1)
        self._trace = Trace()
        self._choose: Chooser = lambda *_: None
        self._step = Instruction("")
        self._has_read = False  # In this step.
        self.original: dict[Location, int] = {}  # Of what has changed since keep().

    def _load(self, image: bytes) -> None:
        table, entry_size, count = struct.unpack_from("<Q14xHH", image, 32)
        segments = [struct.unpack_from("<I4xQQ8xQQ", image, table + entry_size * number)
                    for number in range(count)]
        loaded = [segment[1:] for segment in segments if segment[0] == 1]
        first = min(address for _, address, _, _ in loaded) & ~0xFFFF
        end = max(address + size for _, address, _, size in loaded)
        self._cpu.mem_map(first, ((end - first) | 0xFFFF) + 1)
        self._cpu.mem_map(_STACK, _STACK_SIZE)
        for offset, address, stored, _ in loaded:
            self._cpu.mem_write(address, image[offset:offset + stored])

    def peek(self, location: Location) -> int:
        return int.from_bytes(self._cpu.mem_read(*location), "little")

    def poke(self, location: Location, value: int) -> None:
        self.original.setdefault(location, self.peek(location))
        self._cpu.mem_write(location[0], value.to_bytes(location[1], "little"))

    def keep(self) -> None:
        self.original = {}

    def undo(self) -> None:
        for location, value in reversed(self.original.items()):
            self._cpu.mem_write(location[0], value.to_bytes(location[1], "little"))
        self.keep()

    def call(self, function: str, *arguments: int, choose: Chooser = lambda *_: None) -> Trace:
        self._trace, self._choose = Trace(), choose
        top = _STACK + _STACK_SIZE - 4096
        if self.is_arm:
            registers = {arm.UC_ARM64_REG_SP: top, arm.UC_ARM64_REG_LR: _EXIT,
                         **dict(zip([arm.UC_ARM64_REG_X0, arm.UC_ARM64_REG_X1], arguments))}
            counter, result = arm.UC_ARM64_REG_PC, arm.UC_ARM64_REG_X0
        else:
            self._cpu.mem_write(top - 8, _EXIT.to_bytes(8, "little"))
            registers = {x86.UC_X86_REG_RSP: top - 8,
                         **dict(zip([x86.UC_X86_REG_RDI, x86.UC_X86_REG_RSI], arguments))}
            counter, result = x86.UC_X86_REG_RIP, x86.UC_X86_REG_RAX
        for register, value in registers.items():
            self._cpu.reg_write(register, value)
        try:
            self._cpu.emu_start(self.functions[function], _EXIT, count=_MOST_STEPS)
        except unicorn.UcError as error:
            self._trace.fault = (f"it could not go on from '{self._step.line.mnemonic}', perhaps "
                                 f"in a call to the system or to a library ({error})")
        if self._cpu.reg_read(counter) != _EXIT and not self._trace.fault:
            self._trace.fault = f"it has not returned after {_MOST_STEPS} instructions"
        self._trace.result = self._cpu.reg_read(result) & 0xFFFF_FFFF
        return self._trace

    def _on_step(self, _cpu: Any, address: int, _size: int, _data: None) -> None:
        self._step, self._has_read = self._code.get(address, Instruction("")), False
        if self._trace.fault:
            return
        if self._step.effect == Effect.UNKNOWN or _UNMODELLED.match(self._step.line.mnemonic):
            self._trace.fault = f"it runs '{self._step.line.mnemonic}', which has no litmus form"
        elif self._step.effect == Effect.FENCE:
            self._trace.events.append(Event((self._step.text,)))

    def _on_read(self, _cpu: Any, _kind: int, address: int, size: int, *_: Any) -> None:
        # The emulator reads again for the store of an exclusive pair.
        if self._step.text in ("stxr", "stlxr") or self._trace.fault:
            return
        location = (address, size)
        try:
            if (value := self._choose(location, self._trace.events)) is not None:
                self.poke(location, value)
        except Stop as stop:
            self._trace.fault = str(stop)
            self._cpu.emu_stop()
            return
        self._trace.events.append(Event((self._step.text,), location, self.peek(location)))
        self._has_read = True

    def _on_write(self, _cpu: Any, _kind: int, address: int, size: int, value: int,
                  _data: None) -> None:
        location, name, events = (address, size), self._step.text, self._trace.events
        self.original.setdefault(location, self.peek(location))
        value &= (1 << 8 * size) - 1
        if self._trace.fault:
            return
        if name in ("stxr", "stlxr"):
            events[-1] = replace(events[-1], names=(*events[-1].names, name), written=value)
        elif not self._has_read or self._step.effect != Effect.RMW:
            events.append(Event((name,), location, written=value))
        elif not name.startswith("cas") or value != events[-1].read:  # Or else it has failed.
            events[-1] = replace(events[-1], written=value)
