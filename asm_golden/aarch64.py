"""What each instruction of AArch64 does. Any that is not described here is unknown."""

from __future__ import annotations

import re

from asm_golden.instructions import Effect, Flow, Instruction, unknown
from asm_golden.listing import Line

_WIDTHS = {"b": 1, "h": 2, "w": 4, "x": 8}

_OPERATIONS = r"add|clr|set|eor|[su]max|[su]min|b?f(?:add|max|min)(?:nm)?"
_RETURNING = rf"(?:rcws?)?(?:swp|cas)p?|ld(?:clr|set)p|rcws?(?:clr|set)p?|ld(?:{_OPERATIONS})"
_UPDATE = re.compile(
    rf"(?P<name>(?:{_RETURNING})(?P<orders>a?l?)|st(?:{_OPERATIONS})(?P<store_order>l?)"
    r"|lda?x[rp]|stl?x[rp])(?P<size>[bh]?)")
_ACQUIRE = r"ldl?ar|ldapu?r|ldiapp|ldap1"
_RELEASE = r"stll?r|stlur|stilp|stl1"
_PLAIN = r"(?:ld|st)(?:[ut]?r|n?p|(?:ff|nf|nt)?[1-4]r?[qo]?d?)"
_ACCESS = re.compile(rf"(?P<name>(?P<acquire>{_ACQUIRE})|(?P<release>{_RELEASE})|{_PLAIN})"
                     r"s?(?P<size>[bhw]?)")
_PREFETCH = re.compile(r"r?prf(u?m|[bhwd])")
# Each names a register, but also reaches memory or a transaction.
_MORE_THAN_IT_SHOWS = ("dc", "ic", "at", "tlbi", "sys", "sysl", "tstart")
# Each names no register, and touches no memory.
_ONLY_REGISTERS = re.compile(r"isb|yield|wfe|sevl?|clrex|csdb|sb|brk|hint|setffr|smst(art|op)"
                             r"|(pac|aut)i[ab](sp|z|1716)|xpaclri")

# What a selector may name.
MNEMONICS = re.compile(
    rf"{_UPDATE.pattern}|({_ACQUIRE}|{_RELEASE}|ldr|str)[bh]?|ldp|stp|prfm|isb|yield|wfe"
    r"|d[ms]b( (sy|ld|st|[ion]sh(ld|st)?))?")


def _transfer(name: str, operands: str) -> Instruction | None:
    if re.fullmatch(r"bl|blr(a[ab]z?)?", name):
        return Instruction(name, Effect.CALL)
    if name == "svc":
        return Instruction(name, Effect.CALL, hides_code="it enters the kernel")
    if re.fullmatch(r"ret(a[ab])?", name) and not operands:
        return Instruction(name, Effect.BRANCH, flow=Flow.RETURN)
    if re.fullmatch(r"b|br(a[ab]z?)?|ret", name):
        return Instruction(name, Effect.BRANCH, flow=Flow.JUMP)
    if re.fullmatch(r"bc?\.\w+|cb\w+|tbn?z", name):
        return Instruction(name, Effect.BRANCH, flow=Flow.JUMP_OR_NEXT)
    if name == "brk" and operands != "#0xf000":  # A debugger goes on from that one.
        return Instruction(name, flow=Flow.TRAP)
    return None


def _width(size: str, operands: str) -> int:
    registers = re.findall(r"\b([a-z])(?:\d+|zr)\b", operands.partition("[")[0])
    return _WIDTHS.get(size or "".join(registers[-1:]), 0)


def _update(match: re.Match[str], operands: str, on_stack: bool) -> Instruction:
    name, orders = match["name"], match["orders"] or match["store_order"] or ""
    result = operands.split(",")[0 if "cas" in name else 1]
    # With its result sent to the zero register, an update does not acquire.
    discards = match["orders"] is not None and "zr" in result
    acquires = ("a" in orders and not discards) or name.startswith("ldax")
    return Instruction(f"{name} to zr" if discards else name, Effect.RMW,
                       _width(match["size"], operands), on_stack, acquires=acquires,
                       releases="l" in orders or name.startswith("stlx"))


def _access(match: re.Match[str], operands: str, on_stack: bool) -> Instruction:
    name = match["name"].replace("ur", "r")
    if on_stack and not match["acquire"] and not match["release"]:
        return Instruction(f"{name} [stack]", on_stack=True)
    # The forms with a second `l` order only a region of memory that the system defines.
    is_general = name not in ("ldlar", "stllr")
    return Instruction(name, Effect.LOAD if name.startswith("ld") else Effect.STORE,
                       _width(match["size"], operands), on_stack,
                       acquires=bool(match["acquire"]) and is_general,
                       releases=bool(match["release"]) and is_general)


def classify(line: Line, has_frame_pointer: bool = True) -> Instruction:
    name, operands = line.mnemonic, line.operands
    if name in ("dmb", "dsb"):
        return Instruction(f"{name} {operands}", Effect.FENCE)
    if step := _transfer(name, operands):
        return step
    if _PREFETCH.fullmatch(name):
        return Instruction(name)
    on_stack = "[sp" in operands or (has_frame_pointer and "[x29" in operands)
    if match := _UPDATE.fullmatch(name):
        return _update(match, operands, on_stack)
    if match := _ACCESS.fullmatch(name):
        return _access(match, operands, on_stack)
    if re.search(r"\[[a-z]", operands) or name in _MORE_THAN_IT_SHOWS:
        return unknown(name)
    if re.search(r"\b([a-z]\d+|[xw]zr|sp)\b", operands) or _ONLY_REGISTERS.fullmatch(name):
        return Instruction(name)
    return unknown(name)
