"""Reads a compiler's version and a disassembly into functions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from asm_golden.sources import plain_name

_FUNCTION = re.compile(r"([0-9a-f]+) <(.*)>:$")
_INSTRUCTION = re.compile(r" *([0-9a-f]+):\t((?:lock |rep )?\S+)\s*(.*)")
_RELOCATION = re.compile(r"\s+[0-9a-f]+: R_\S+\s+(.*?)([-+]0x[0-9a-f]+)?$")
_SIZE = re.compile(r"[0-9a-f]+ .{6}F \S+\t([0-9a-f]+) (?:\.\w+ )?(\w+)$")
_PADDING = re.compile(r"nop|cs$|data16|endbr|int3|udf|bti")


@dataclass(frozen=True)
class Source:
    operation: str = "-"  # Of arch::Atomic: load, store, update or fence.
    order: str = "-"
    file: str = ""
    line: str = ""
    function: str = ""


@dataclass
class Line:
    mnemonic: str
    operands: str
    symbol: str = ""  # What the linker would fill in.
    address: int = 0
    source: Source = Source()
    callee: str = ""  # The same symbol, in full.


@dataclass
class Listing:
    family: str
    version: str
    architecture: str
    functions: dict[str, list[Line]] = field(default_factory=dict)  # The extern "C" ones.
    bodies: dict[str, list[Line]] = field(default_factory=dict)  # All, by their full names.
    sizes: dict[str, int] = field(default_factory=dict)  # In bytes.
    starts: dict[str, int] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)  # Of every function.

    @property
    def major(self) -> str:
        return self.version.partition(".")[0]


def read_listing(path: Path) -> Listing:
    header, *text = path.read_text().splitlines()
    family, version, architecture = header.split()
    listing = Listing(family, version, architecture)
    lines: list[Line] = []
    starts: dict[str, int] = {}
    sources: dict[tuple[str, int], Source] = {}
    function = ""
    for row in text:
        if match := _INSTRUCTION.match(row):
            operands = re.sub(r"\s*(<.*|//.*|# .*)", "", match[3])
            if not _PADDING.match(match[2]) and operands != "ax,ax":
                lines.append(Line(match[2], operands, address=int(match[1], 16)))
                listing.lines.append(lines[-1])
        elif row.startswith("source "):
            _, offset, *source = row.split()
            sources.setdefault((function, int(offset)), Source(*source))
        elif row.startswith("sources of "):
            function = row.removeprefix("sources of ")
        elif match := _FUNCTION.match(row):
            lines = []
            listing.bodies.setdefault(match[2], lines)
            starts.setdefault(match[2], int(match[1], 16))
            if re.fullmatch(r"[A-Za-z]\w*", match[2]):
                listing.functions[match[2]] = lines
                listing.starts[match[2]] = starts[match[2]]
        elif (match := _RELOCATION.match(row)) and lines:
            lines[-1].callee = match[1]
            lines[-1].symbol = plain_name(match[1])
        elif match := _SIZE.match(row):
            listing.sizes[match[2]] = int(match[1], 16)
    for function, lines in listing.bodies.items():
        for line in lines:
            line.source = sources.get((function, line.address - starts[function]), line.source)
    return listing
