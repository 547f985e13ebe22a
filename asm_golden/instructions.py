"""What an instruction does to memory, on x86-64 and AArch64."""

import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from asm_golden.listing import Line, Source


class Effect(Enum):
    NONE = auto()  # Touches only registers or the stack.
    BRANCH = auto()
    CALL = auto()
    LOAD = auto()
    STORE = auto()
    RMW = auto()
    FENCE = auto()


@dataclass(frozen=True)
class Instruction:
    text: str  # Without registers, offsets or width.
    effect: Effect = Effect.NONE
    width: int = 0  # Bytes accessed, where it is one plain word.
    on_stack: bool = False
    line: Line = field(default_factory=lambda: Line("", ""), compare=False)

    @property
    def acquires(self) -> bool:
        """On AArch64, whether later accesses stay after it."""
        return bool(re.fullmatch(r"lda(r|pr|xr)|(swp|cas|ld(add|clr|set|eor))al?", self.text))

    @property
    def releases(self) -> bool:
        """On AArch64, whether earlier accesses stay before it."""
        return bool(re.fullmatch(r"stlx?r|(swp|cas|(ld|st)(add|clr|set|eor))a?l( to zr)?",
                                 self.text))

    @property
    def matters(self) -> bool:
        """Whether another thread could tell that it ran."""
        return self.effect not in (Effect.NONE, Effect.BRANCH)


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
    writes = access.start() == 0 and name not in ("cmp", "test")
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


def _loads_an_address(code: list[Instruction], place: int) -> bool:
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
        if later.text in ("add", "lea") and registers & set(rest):
            registers.add(first)
    return False


def decode(architecture: str, lines: list[Line]) -> list[Instruction]:
    decode_one = _x86_64 if architecture == "x86_64" else _aarch64
    code = [replace(decode_one(line), line=line) for line in lines]
    for place, line in enumerate(lines):
        if line.source.operation != "-" and _loads_an_address(code, place):
            code[place] = replace(code[place], line=replace(line, source=Source()))
    return code
