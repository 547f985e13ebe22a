"""Reads what disassemble.sh wrote: a compiler's version, its functions, and their tables."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from asm_golden.sources import plain_name

Place = tuple[str, int]  # A section or a symbol, and an offset from it.

_LABEL = re.compile(r"([0-9a-f]+) <(.*)>:$")
_INSTRUCTION = re.compile(r" *([0-9a-f]+):\t(.*)")
_RELOCATION = re.compile(r"\s*([0-9a-f]+):? (R_\S+)\s+(\S+?)([-+]0x[0-9a-f]+)?$")
_FUNCTION = re.compile(r"([0-9a-f]+) .{6}F (\S+)\t([0-9a-f]+) (?:\.\w+ )?(\S+)$")
_IN_A_GROUP = re.compile(r" +\[ *\d+\] +(\S+)$")
_GROUP_NAME = 256  # readelf prints no more characters of a section's name.
_SECTION = re.compile(r"(?:Disassembly of section|Contents of section|RELOCATION RECORDS FOR) "
                      r"\[?([^]:]+)")
_BYTES = re.compile(r" [0-9a-f]{4,} ([0-9a-f ]{35})")
_PADDING = re.compile(r"nop|endbr|int3|udf|bti")
# Of x86-64's prefixes, the first kind changes what an instruction does to memory.
_PREFIXES = ("lock", "rep", "repz", "repnz")
_IDLE_PREFIXES = re.compile(r"[c-gs]s|data16|addr32|rex(\.\w+)?|notrack|bnd|xacquire|xrelease"
                            r"|{\w+}")


@dataclass(frozen=True)
class Source:
    operation: str = "-"  # Of arch::Atomic: load, store, update or fence.
    order: str = "-"
    file: str = ""
    line: str = ""
    function: str = ""
    # "seam" for a call of acqrel's that the rules need not see into. "inner" where the atomics
    # layer or the standard library was not inlined, so that only its caller has a place to tell.
    mark: str = "-"

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.file else "an unknown line"


@dataclass
class Line:
    mnemonic: str
    operands: str
    symbol: str = ""  # The plain name of what the linker would fill in.
    address: int = 0
    source: Source = Source()
    callee: str = ""  # The same symbol, mangled.
    reference: Place | None = None  # Exactly what the linker would fill in.

    def __str__(self) -> str:
        return f"{self.mnemonic:7} {self.symbol or self.operands}".replace(" PTR ", " ").rstrip()


@dataclass
class Listing:
    family: str
    version: str
    architecture: str
    functions: dict[str, list[Line]] = field(default_factory=dict)  # The extern "C" ones.
    bodies: dict[str, list[Line]] = field(default_factory=dict)  # All, by their mangled names.
    sizes: dict[str, int] = field(default_factory=dict)  # In bytes.
    starts: dict[str, Place] = field(default_factory=dict)  # Of every function and alias.
    names_at: dict[Place, list[str]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # Demangled.
    weak: set[str] = field(default_factory=set)  # Functions.
    grouped: set[str] = field(default_factory=set)  # Sections of which all copies are the same.
    data: dict[str, bytearray] = field(default_factory=dict)  # Sections that may hold tables.
    data_references: dict[Place, Place] = field(default_factory=dict)

    @property
    def major(self) -> str:
        return self.version.partition(".")[0]

    def is_replaceable(self, function: str) -> bool:
        """Whether another file may define it otherwise."""
        return (function in self.weak
                and self.starts[function][0][:_GROUP_NAME] not in self.grouped)

    def plain_name(self, symbol: str) -> str:
        return plain_name(self.names.get(symbol) or re.sub(r"(?<=\w)\..*", "", symbol, count=1))

    def add_function(self, name: str, start: Place) -> list[Line]:
        self.starts.setdefault(name, start)
        self.bodies[name] = []
        if re.fullmatch(r"[A-Za-z]\w*", name):
            self.functions[name] = self.bodies[name]
        return self.bodies[name]


def parse_line(text: str, address: int) -> Line | None:
    """Nothing for padding."""
    words = re.sub(r"\s*(<.*|//.*|# .*)", "", text).split(maxsplit=1)
    prefixes = []
    while len(words) == 2 and (words[0] in _PREFIXES or _IDLE_PREFIXES.fullmatch(words[0])):
        if words[0] in _PREFIXES:
            prefixes.append(words[0])
        words = words[1].split(maxsplit=1)
    mnemonic, operands = [*words, "", ""][:2]
    if _PADDING.match(mnemonic) or operands == "ax,ax":
        return None
    return Line(" ".join([*prefixes, mnemonic]), operands, address=address)


def _read_code(listing: Listing, rows: list[str]) -> None:
    section, end = "", 0
    lines: list[Line] = []
    for row in rows:
        if (match := _INSTRUCTION.match(row)):
            if line := parse_line(match[2], int(match[1], 16)):
                lines.append(line)
        elif (match := _RELOCATION.match(row)) and lines:
            # On x86-64 the addend also makes up for the four bytes of the field.
            offset = int(match[4] or "0", 16) + 4 * match[2].startswith("R_X86_64")
            lines[-1].reference = (match[3], offset)
            lines[-1].callee = re.sub(r"^\.text[.a-z]*\.(?=_Z)", "", match[3])
        elif (match := _LABEL.match(row)):
            # A label of inline assembly does not end the function that holds it.
            if (start := int(match[1], 16)) >= end:
                lines = listing.add_function(match[2], (section, start))
                end = start + listing.sizes.get(match[2], 0)
        elif match := _SECTION.match(row):
            section, end = match[1], 0
        elif match := _FUNCTION.match(row):
            listing.starts[match[4]] = (match[2], int(match[1], 16))
            listing.names_at.setdefault(listing.starts[match[4]], []).append(match[4])
            listing.sizes[match[4]] = int(match[3], 16)
            if row.split()[1] == "w":
                listing.weak.add(match[4])


def _read_data(listing: Listing, rows: list[str]) -> None:
    section = ""
    for row in rows:
        if match := _SECTION.match(row):
            section = match[1]
        elif match := _RELOCATION.match(row):
            listing.data_references[section, int(match[1], 16)] = (match[3],
                                                                   int(match[4] or "0", 16))
        elif match := _IN_A_GROUP.match(row):
            listing.grouped.add(match[1][:_GROUP_NAME])
        elif match := _BYTES.match(row):
            listing.data.setdefault(section, bytearray()).extend(bytes.fromhex(match[1]))


def _read_sources(listing: Listing, rows: list[str]) -> None:
    lines: dict[int, Line] = {}
    for row in rows:
        first, *rest = row.split()
        if not rest:
            start = listing.starts.get(first, ("", 0))[1]
            lines = {line.address - start: line for line in listing.bodies.get(first, [])}
        elif line := lines.get(int(first)):
            line.source = Source(*rest)


def read_listing(path: Path) -> Listing:
    header, code, data, names, sources = (part.splitlines()
                                          for part in re.split(r"(?m)^== \w+\n", path.read_text()))
    listing = Listing(*header[0].split())
    listing.names = dict(row.split("\t") for row in names)
    _read_code(listing, code)
    _read_data(listing, data)
    _read_sources(listing, sources)
    for lines in listing.bodies.values():
        for line in lines:
            if line.callee:
                line.symbol = listing.plain_name(line.callee)
    return listing
