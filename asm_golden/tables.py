"""The jumps that only a table shows: to the cases of a switch, and to exception handlers."""

from __future__ import annotations

import re
from collections.abc import Iterator

from asm_golden.instructions import Code, Effect, direct_target
from asm_golden.listing import Line, Listing, Place


def _numbers(data: bytes) -> Iterator[int]:
    """In ULEB128."""
    number, shift = 0, 0
    for byte in data:
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            yield number
            number, shift = 0, 0


def landing_pads(listing: Listing, function: str) -> list[tuple[range, int]] | None:
    """For each range of addresses that has one, where an exception goes.

    None for a table in any other form than GCC's and Clang's usual one.
    """
    omitted, uleb128 = 0xFF, 0x01
    # A constructor has two names, and its table may be under the other.
    names = listing.names_at.get(listing.starts.get(function, ("", 0)), [function])
    tables = (listing.data.get(f".gcc_except_table.{name}") for name in names)
    data = next(filter(None, tables), None)
    if not data:
        return []
    if data[0] != omitted:
        return None
    numbers = _numbers(data[2:])
    if data[1] != omitted:
        next(numbers)  # The offset of the caught types.
    if next(numbers) != uleb128:
        return None
    size = next(numbers)
    header = re.match(rb"(?s)..(?:[\x80-\xff]*.){%d}" % (2 if data[1] == omitted else 3), data)
    assert header
    sites = _numbers(data[header.end():header.end() + size])
    base = listing.starts[function][1]
    return [(range(base + start, base + start + length), base + pad)
            for start, length, pad, _ in zip(sites, sites, sites, sites) if pad]


def _register(operand: str) -> str:
    """One name for all the widths of a register."""
    return re.sub(r"^[wx](?=\d)|^[re]|(?<=\d)[bwd]$", "", operand.strip())


def _operands(line: Line) -> list[str]:
    return [_register(operand) for operand in re.split(r",(?![^[]*\])", line.operands)]


class Switches:
    """Reads the idiom by which GCC and Clang jump through a table in position-independent code."""

    def __init__(self, listing: Listing, function: str, code: Code) -> None:
        self._listing, self._code = listing, code
        self._section = listing.starts.get(function, ("", 0))[0]
        self._predecessors: dict[int, list[int]] = {}
        for place, step in enumerate(code):
            for successor in step.all_successors:
                self._predecessors.setdefault(successor, []).append(place)

    def _sets(self, place: int, register: str) -> bool:
        line = self._code[place].line
        if self._code[place].effect == Effect.BRANCH or re.match(r"cmp|cmn|te?st|st[rpul]|push",
                                                                 line.mnemonic):
            return False
        return register in _operands(line)[:2 if line.mnemonic in ("ldp", "xchg") else 1]

    def _definitions(self, place: int, register: str) -> list[int]:
        """The instructions whose result may be in the register at that place."""
        found, seen, pending = [], set(), list(self._predecessors.get(place, []))
        while pending:
            if (earlier := pending.pop()) in seen:
                continue
            seen.add(earlier)
            if self._sets(earlier, register):
                found.append(earlier)
            else:
                pending += self._predecessors.get(earlier, [])
        return found

    def _definition(self, place: int, register: str, mnemonics: str) -> tuple[int, Line]:
        """The only one, or one of several that are the same."""
        places = self._definitions(place, register)
        lines = [self._code[earlier].line for earlier in places]
        if len({(line.mnemonic, line.operands, line.reference) for line in lines}) != 1 or (
                not re.fullmatch(mnemonics, lines[0].mnemonic)):
            raise LookupError
        return places[0], lines[0]

    def _table(self, place: int, load: Line, mnemonic: str) -> Iterator[Place]:
        """Each byte from the table that `load` reads, to the next thing that any code refers to."""
        base = re.search(r"\[(\w+)", load.operands)
        table = base and self._definition(place, _register(base[1]), mnemonic)[1].reference
        if not table:
            raise LookupError
        section, start = table
        later = [line.reference[1] for lines in self._listing.bodies.values() for line in lines
                 if line.reference and line.reference[0] == section and line.reference[1] > start]
        end = min(later, default=len(self._listing.data.get(section, b"")))
        return ((section, offset) for offset in range(start, end))

    def _x86_64(self, jump: int) -> Iterator[int]:
        place, add = self._definition(jump, _operands(self._code[jump].line)[0], "add")
        place, load = self._definition(place, _operands(add)[0], "movsxd")
        for offset, entry in list(enumerate(self._table(place, load, "lea")))[::4]:
            section, distance = self._listing.data_references.get(entry, ("", 0))
            if section != self._section:
                return
            yield distance - offset  # The entry counts from the table, and the linker from itself.

    def _aarch64(self, jump: int) -> Iterator[int]:
        place, add = self._definition(jump, _operands(self._code[jump].line)[0], "add")
        _, base, entry = _operands(add)[:3]
        shift = int(add.operands.partition("#")[2] or "0")
        origin = direct_target(self._definition(place, base, "adr")[1]) or 0
        place, load = self._definition(place, entry, "ldr(b|h|sw)?")
        size = {"ldrb": 1, "ldrh": 2}.get(load.mnemonic, 4)
        data = bytes(self._listing.data[section][offset]
                     for section, offset in self._table(place, load, "add"))
        is_signed = "sxt" in add.operands or load.mnemonic == "ldrsw"
        for offset in range(0, len(data), size):
            distance = int.from_bytes(data[offset:offset + size], "little", signed=is_signed)
            yield origin + (distance << shift)

    def cases(self, jump: int) -> Iterator[int]:
        """The addresses in the table of a jump through a register, and perhaps some beyond its end.

        Nothing if it is not such a jump.
        """
        read = self._x86_64 if self._listing.architecture == "x86_64" else self._aarch64
        try:
            yield from read(jump)
        except (LookupError, ValueError):
            return
