"""What each instruction of x86-64 does. Any that is not described here is unknown."""

from __future__ import annotations

import re

from asm_golden.instructions import Effect, Flow, Instruction, unknown, writes_first_operand
from asm_golden.listing import Line

_WIDTHS = {"BYTE": 1, "WORD": 2, "DWORD": 4, "QWORD": 8}

# The last two wait for all earlier stores, as mfence does.
_FENCES = ("mfence", "lfence", "sfence", "cpuid", "serialize")
# These are atomic with no lock prefix.
_UPDATES = re.compile(r"xchg|cmpn?(be?|le?|[opsz])xadd|a(add|and|or|xor)")
# Each names a register, but also reaches memory, the kernel or a transaction.
_MORE_THAN_IT_SHOWS = re.compile(
    r"v?maskmov(q|dqu)|movdir64b|enqcmds?|clzero|monitorx?|senduipi|xbegin|xabort"
    r"|(rep\w* )?(in|out)s?")
# Each names no register, and touches none but its own, the flags or the stack.
_ONLY_REGISTERS = re.compile(
    r"pause|leave|push[fw]?|popf|c(bw|wde?|dqe?|qo|lc|ld|mc)|st[cd]|[ls]ahf|vzero(upper|all)|emms"
    r"|rdtscp?|xgetbv|xtest|f\w+")
_REGISTER = re.compile(r"\b([re]?([abcd]x|[sd]i|[sb]p)l?|[abcd][lh]|r\d+[bwd]?"
                       r"|[xyzt]?mm\d+|k\d|st)\b")

# What a selector may name.
MNEMONICS = re.compile(
    rf"lock|(lock )?({_UPDATES.pattern}|xadd|cmpxchg(8b|16b)?)"
    r"|lock (add|adc|sub|sbb|and|or|xor|inc|dec|neg|not|bt[crs])"
    rf"|{'|'.join(_FENCES)}|pause|prefetch(w|t[012]|nta)|movnt(i|dq|p[sd])")


def _transfer(name: str, line: Line) -> Instruction | None:
    if name == "call":
        return Instruction(name, Effect.CALL)
    if name in ("syscall", "sysenter", "int"):
        return Instruction(name, Effect.CALL, hides_code="it enters the kernel")
    if name in ("ret", "repz ret"):
        return Instruction("ret", Effect.BRANCH, flow=Flow.RETURN)
    if name.startswith(("j", "loop")):
        return Instruction(name, Effect.BRANCH,
                           flow=Flow.JUMP if name == "jmp" else Flow.JUMP_OR_NEXT)
    if name in ("ud1", "ud2", "hlt"):
        return Instruction(name, flow=Flow.TRAP)
    return None


def _access(name: str, line: Line, width: int) -> Instruction:
    on_stack = "[rsp" in line.operands
    if on_stack and name in ("lock or", "lock add") and line.operands.endswith(",0x0"):
        return Instruction(f"{name} [stack]", Effect.FENCE)
    if name.startswith("lock") or _UPDATES.fullmatch(name):
        return Instruction(f"{name} [stack]" if on_stack else name, Effect.RMW, width, on_stack)
    writes = writes_first_operand(line)
    effect = Effect.STORE if writes else Effect.LOAD
    if on_stack:
        # An atomic on the stack may be shared, as a waiter's node is.
        is_atomic = line.source.operation == effect.name.lower()
        return Instruction(f"{name} [stack]", effect if is_atomic else Effect.NONE, on_stack=True)
    if name.startswith("mov"):
        return Instruction("store" if writes else "load", effect, width)
    return Instruction(f"{name} [memory]", effect, width)


def classify(line: Line) -> Instruction:
    name, operands = line.mnemonic, line.operands
    if name in _FENCES:
        return Instruction(name, Effect.FENCE)
    if step := _transfer(name, line):
        return step
    if name == "lea" or name.startswith("prefetch"):
        return Instruction(name)
    if _MORE_THAN_IT_SHOWS.fullmatch(name):
        return unknown(name)
    if access := re.search(r"(\w+) (PTR|BCST)", operands):
        return _access(name, line, _WIDTHS.get(access[1], 0))
    if re.search(r"\[|s:", operands) or name.startswith("lock"):
        return unknown(name)
    if _REGISTER.search(operands) or _ONLY_REGISTERS.fullmatch(name):
        return Instruction(name)
    return unknown(name)
