"""Says, from debugging information, where each access and fence of each function came from.

Usage: sources.py TRIPLE IMAGE
A line "sources of SYMBOL" begins each function. Each other line is:
source OFFSET OPERATION ORDER FILE LINE FUNCTION.
It runs as a script while Bazel builds, so it imports nothing from this folder.
"""

import functools
import re
import subprocess
import sys
from collections.abc import Iterator

_ORDERS = ["relaxed", "acquire", "release", "acq_rel", "seq_cst"]
# The second form of each is for a name that this addr2line cannot demangle.
_ATOMIC = re.compile(r"(?:^|::|\d)(load|store|modify|compare_exchange|fence)[<I](.*)")
_ORDER = re.compile(r"(?:MemoryOrder[)E]|LS\w?_)(\d)|MemoryOrder::(\w+)")

Frame = tuple[str, str, str]  # A function, its file and a line.


@functools.cache
def plain_name(symbol: str) -> str:
    """A demangled function's name without scopes, types or clone suffixes."""
    count = 1
    while count:
        symbol, count = re.subn(r"<[^<>]*>|\([^()]*\)|\{[^{}]*\}|\[[^][]*\]", "", symbol)
    words: list[str] = re.findall(r"\w+", re.sub(r"\b(const|noexcept)\b", "", symbol))
    return words[-1] if words else symbol


def _atomic_call(frames: list[Frame]) -> tuple[str, str]:
    """The operation of arch::Atomic whose backend emitted the instruction, and its order."""
    for depth, (function, file, _) in enumerate(frames):
        if not file.endswith("arch/atomic.h"):
            continue
        call = _ATOMIC.search(function)
        if depth == 0 or not call:
            break
        orders = [name or _ORDERS[int(number)] for number, name in _ORDER.findall(call[2])]
        if call[1] != "compare_exchange":
            return call[1].replace("modify", "update"), orders[-1 if call[1] == "fence" else 0]
        both = set(orders[:2]) - {"relaxed"}
        if len(both) > 1:
            return "update", "seq_cst" if "seq_cst" in both else "acq_rel"
        return "update", both.pop() if both else "relaxed"
    return "-", "-"


def _site(frames: list[Frame]) -> str:
    """The innermost place that is in neither the atomics layer nor the standard library."""
    inner = max((depth + 1 for depth, frame in enumerate(frames) if "acqrel/arch/" in frame[1]),
                default=0)
    own = [frame for frame in frames[inner:]
           if not re.search(r"^/usr/|/include/c\+\+/", frame[1])] or frames
    named = [name for name in (plain_name(frame[0]) for frame in own) if name != "operator"]
    file = re.sub(r".*/queue/(internal/)?|.*/", "", own[0][1], count=1)
    return f"{file} {own[0][2]} {named[0] if named else '-'}"


def _accesses(triple: str, image: str) -> Iterator[tuple[str, int, int]]:
    symbol, start = "", 0
    for row in subprocess.check_output([f"{triple}-objdump", "-d", "--no-show-raw-insn", image],
                                       text=True).splitlines():
        if match := re.fullmatch(r"([0-9a-f]+) <(.*)>:", row):
            symbol, start = match[2], int(match[1], 16)
        elif symbol and re.search(r"[(\[]|dmb|fence", row):
            yield symbol, start, int(row.partition(":")[0], 16)


def main(triple: str, image: str) -> None:
    accesses = list(_accesses(triple, image))
    text = subprocess.check_output([f"{triple}-addr2line", "-afiC", "-e", image], text=True,
                                   input="".join(f"{access[2]:x}\n" for access in accesses))
    current = ""
    for (symbol, start, address), chain in zip(accesses, re.split(r"(?m)^0x\w+\n", text)[1:]):
        if symbol != current:
            print("sources of", symbol)
            current = symbol
        frames = re.findall(r"(?m)^(.*)\n(.*):([\d?]+).*\n", chain)
        print("source", address - start, *_atomic_call(frames), _site(frames))


if __name__ == "__main__":
    main(*sys.argv[1:])
