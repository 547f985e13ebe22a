"""What an instruction does to memory, and where it goes next, on x86-64 and AArch64."""

from __future__ import annotations

import bisect
import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from asm_golden.listing import Line, Source

RETURN = -1  # In place of a successor.

NEVER_RETURN = {f"call {name}" for name in (
    "usage_error", "fatal", "no_value", "abort", "_Unwind_Resume", "__cxa_throw")}


class Effect(Enum):
    NONE = auto()  # Touches only registers or the stack.
    BRANCH = auto()
    CALL = auto()
    LOAD = auto()
    STORE = auto()
    RMW = auto()
    FENCE = auto()


_PRIVATE = (Effect.NONE, Effect.BRANCH)
_ACQUIRES = re.compile(r"lda(r|pr|xr)|(swp|cas|ld(add|clr|set|eor))al?")
_RELEASES = re.compile(r"stlx?r|(swp|cas|(ld|st)(add|clr|set|eor))a?l( to zr)?")
_NO_LINE = Line("", "")


@dataclass
class Instruction:
    text: str  # Without registers, offsets or width.
    effect: Effect = Effect.NONE
    width: int = 0  # Bytes accessed, where it is one plain word.
    on_stack: bool = False
    line: Line = field(default_factory=lambda: _NO_LINE, compare=False)
    # Places in its function: the one that follows, if it can, and then where it branches.
    successors: tuple[int, ...] = field(default=(), compare=False)

    def followed_by(self, successors: tuple[int, ...]) -> Instruction:
        return Instruction(self.text, self.effect, self.width, self.on_stack, self.line, successors)

    @property
    def acquires(self) -> bool:
        """On AArch64, whether later accesses stay after it."""
        return bool(_ACQUIRES.fullmatch(self.text))

    @property
    def releases(self) -> bool:
        """On AArch64, whether earlier accesses stay before it."""
        return bool(_RELEASES.fullmatch(self.text))

    @property
    def matters(self) -> bool:
        """Whether another thread could tell that it ran."""
        return self.effect not in _PRIVATE

    @property
    def writes(self) -> bool:
        """Whether it writes to memory, the stack included. An exclusive pair does so once."""
        name = self.line.mnemonic
        if self.effect == Effect.RMW:
            return self.text not in ("ldxr", "ldaxr")
        if self.on_stack:
            return name.startswith(("st", "xchg")) or _writes_first_operand(self.line)
        return self.effect == Effect.STORE or name == "push" or name.startswith("lock")


Code = list[Instruction]


def _writes_first_operand(line: Line) -> bool:
    return bool(re.match(r"\w+ PTR", line.operands)) and line.mnemonic not in ("cmp", "test")


_X86_WIDTHS = {"BYTE": 1, "WORD": 2, "DWORD": 4, "QWORD": 8}


def _x86_64(line: Line) -> Instruction:
    name, operands = line.mnemonic, line.operands
    if name in ("mfence", "lfence", "sfence"):
        return Instruction(name, Effect.FENCE)
    if name == "call" or (name.startswith("j") and line.symbol):
        return Instruction(f"call {line.symbol or 'indirect'}", Effect.CALL)
    if name.startswith("j") or name == "ret":
        return Instruction(name, Effect.BRANCH)
    access = re.search(r"(\w+) PTR", operands)
    if not access or name.startswith("prefetch"):
        return Instruction(name)
    width = _X86_WIDTHS.get(access[1], 0)
    if "[rsp" in operands:
        if name.startswith("lock"):
            return Instruction(f"{name} [stack]", Effect.FENCE)
        return Instruction(f"{name} [stack]", on_stack=True)
    if name.startswith("lock") or name == "xchg":
        return Instruction(name, Effect.RMW, width)
    writes = _writes_first_operand(line)
    if name.startswith("mov"):
        name = "store" if writes else "load"
    else:
        name += " [memory]"
    return Instruction(name, Effect.STORE if writes else Effect.LOAD, width)


_ARM_ACCESS = re.compile(
    r"(?P<rmw>lda?xr|stl?xr|(?:swp|cas|(?:ld|st)(?:add|clr|set|eor))a?l?)(?P<size>[bh]?)"
    r"|(?P<plain>(?:ld|st)\w+?)s?(?P<plain_size>[bhw]?)")


def _aarch64(line: Line) -> Instruction:
    name, operands = line.mnemonic, line.operands
    if name in ("dmb", "dsb"):
        return Instruction(f"{name} {operands}", Effect.FENCE)
    if name in ("bl", "blr") or (name == "b" and line.symbol):
        return Instruction(f"call {line.symbol or 'indirect'}", Effect.CALL)
    if re.fullmatch(r"b|br|b\.\w+|[ct]bn?z|ret", name):
        return Instruction(name, Effect.BRANCH)
    access = _ARM_ACCESS.fullmatch(name)
    if not access:
        return Instruction(name)
    name = access["rmw"] or access["plain"].replace("ur", "r")
    if re.search(r"\[(sp|x29)\b", operands):
        return Instruction(f"{name} [stack]", on_stack=True)
    register = operands.split("[")[0].split(",")[-2].strip()
    size = access["size"] or access["plain_size"] or register[0]
    width = {"b": 1, "h": 2, "w": 4, "x": 8}.get(size, 0)
    if access["rmw"]:
        destination = operands.split(",")[0 if name.startswith("cas") else 1]
        discards = name.startswith(("ld", "swp", "cas")) and "zr" in destination
        return Instruction(name + (" to zr" if discards else ""), Effect.RMW, width)
    return Instruction(name, Effect.LOAD if name.startswith("ld") else Effect.STORE, width)


def _loads_an_address(code: Code, place: int) -> bool:
    """GCC may credit an atomic operation with the load of its own address."""
    line = code[place].line
    if code[place].text not in ("ldr", "ldp", "load"):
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


def branch_address(step: Instruction) -> int | None:
    if step.effect != Effect.BRANCH or step.line.symbol:
        return None
    target = re.search(r"(?:^|[ ,])([0-9a-f]+)$", step.line.operands)
    return int(target[1], 16) if target else None


def _successors(step: Instruction, place: int, addresses: list[int]) -> tuple[int, ...]:
    name = step.line.mnemonic
    is_jump = name not in ("call", "bl", "blr")
    after = [] if name in ("b", "br", "jmp", "ret") else [place + 1]
    if step.text in NEVER_RETURN:
        after = after if is_jump else []
    elif name == "ret" or (step.effect == Effect.CALL and is_jump):
        after.append(RETURN)
    elif (address := branch_address(step)) is not None:
        after.append(bisect.bisect_left(addresses, address))
    return tuple(other for other in after if other < len(addresses))


def decode(architecture: str, lines: list[Line]) -> Code:
    decode_one = _x86_64 if architecture == "x86_64" else _aarch64
    addresses = [line.address for line in lines]
    code = []
    for place, line in enumerate(lines):
        step = decode_one(line)
        step.line = line
        step.successors = _successors(step, place, addresses)
        code.append(step)
    for place, line in enumerate(lines):
        if line.source.operation != "-" and _loads_an_address(code, place):
            code[place].line = replace(line, source=Source())
    return code
