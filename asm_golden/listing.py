"""Reads a compiler's version and a disassembly into functions."""

import re
from dataclasses import dataclass, field
from pathlib import Path

_FUNCTION = re.compile(r"[0-9a-f]+ <(.*)>:$")
_INSTRUCTION = re.compile(r" *[0-9a-f]+:\t((?:lock |rep )?\S+)\s*(.*)")
_RELOCATION = re.compile(r"\s+[0-9a-f]+: R_\S+\s+(.*?)([-+]0x[0-9a-f]+)?$")
_PADDING = re.compile(r"nop|cs$|data16|endbr|int3|udf|bti")


@dataclass
class Line:
    mnemonic: str
    operands: str
    symbol: str = ""  # What the linker would fill in.


@dataclass
class Listing:
    compiler: str  # Name and major version, as in "gcc 12".
    architecture: str
    functions: dict[str, list[Line]] = field(default_factory=dict)


def plain_name(symbol: str) -> str:
    """A demangled function's name without scopes, types or clone suffixes."""
    count = 1
    while count:
        symbol, count = re.subn(r"<[^<>]*>|\([^()]*\)|\{[^{}]*\}|\[[^][]*\]", "", symbol)
    words: list[str] = re.findall(r"\w+", re.sub(r"\b(const|noexcept)\b", "", symbol))
    return words[-1] if words else symbol


def read_listing(path: Path) -> Listing:
    """Keeps the probes, which are the functions with extern "C" names."""
    header, *text = path.read_text().splitlines()
    family, version, architecture = header.split()
    listing = Listing(f"{family} {version.split('.')[0]}", architecture)
    lines: list[Line] = []
    for row in text:
        if match := _FUNCTION.match(row):
            lines = []
            if re.fullmatch(r"[A-Za-z]\w*", match[1]):
                listing.functions[match[1]] = lines
        elif (match := _RELOCATION.match(row)) and lines:
            lines[-1].symbol = plain_name(match[1])
        elif match := _INSTRUCTION.match(row):
            operands = re.sub(r"\s*(<.*|//.*|# .*)", "", match[2])
            if not _PADDING.match(match[1]) and operands != "ax,ax":
                lines.append(Line(match[1], operands))
    return listing
