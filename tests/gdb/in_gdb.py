"""The part of printers_test.py that runs inside gdb, once subject.cc has stopped."""

import json
from pathlib import Path
from unittest import mock

import gdb
from acqrel_gdb import printers

# The small ones make links that form a cycle.
BAD_WORDS = [0, 2, 4, 6, 1 << 40, (1 << 64) - 1]


class Text:
    """Stands in for the printer of libstdc++, which not every host's gdb finds."""

    def __init__(self, value: gdb.Value) -> None:
        self._characters = value["_M_dataplus"]["_M_p"]

    def to_string(self) -> str:
        return json.dumps(self._characters.string())


def find_printer(value: gdb.Value):
    tag = value.type.strip_typedefs().tag or ""
    return Text(value) if tag.startswith("std::__cxx11::basic_string<") and tag[-1] == ">" else None


gdb.pretty_printers.append(find_printer)


def show(name: str) -> str:
    frame = gdb.newest_frame()
    while frame.name() != "main":
        frame = frame.older()
    frame.select()
    return gdb.execute(f"output {name}", to_string=True)


def words_read(name: str) -> list[int]:
    with mock.patch.object(printers, "_read", wraps=printers._read) as read:
        show(name)
    return list(dict.fromkeys(call.args[0] for call in read.call_args_list if call.args[1] > 1))


def load(address: int) -> int:
    return int.from_bytes(gdb.selected_inferior().read_memory(address, 8), "little")


def show_with(name: str, address: int, damage: bytes) -> str:
    process = gdb.selected_inferior()
    sound = bytes(process.read_memory(address, len(damage)))
    process.write_memory(address, damage)
    text = show(name)
    process.write_memory(address, sound)
    return text


def uninitialised(name: str) -> list[str]:
    value = gdb.parse_and_eval(name)
    return [show_with(name, int(value.address), fill * value.type.sizeof)
            for fill in [b"\x00", b"\x80", b"\xff"]]


def damaged(name: str) -> list[str]:
    return [show_with(name, address, word.to_bytes(8, "little"))
            for address in words_read(name)[:10] for word in BAD_WORDS]


def looped_segments() -> str:
    # Only a link holds the address of a segment, and the last segment's is its own.
    links = [address for address in words_read("unbounded")
             if load(address) > 1 << 20 and load(address) % 128 == 0 and address % 128 != 0]
    return show_with("unbounded", links[-1], load(links[0]).to_bytes(8, "little"))


def report(path: str, names: list[str], to_damage: list[str]) -> None:
    gdb.execute("set print elements 100")
    found = {"shown": {name: show(name) for name in names}}
    if to_damage:
        found["looped"] = looped_segments()
        gdb.execute("set print elements 5")
        found["bounded"] = show("unbounded")
        found["bounded_reads"] = len(words_read("unbounded"))
        found["uninitialised"] = {name: uninitialised(name) for name in to_damage}
        found["damaged"] = {name: damaged(name) for name in to_damage}
    Path(path).write_text(json.dumps(found))
