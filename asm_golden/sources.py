"""Says, from debugging information, where the instructions of each function came from.

Usage: sources.py TRIPLE IMAGE
A line with its symbol begins each function. Each other line is:
OFFSET OPERATION ORDER FILE LINE FUNCTION MARK.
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
_STANDARD = re.compile(r"^/usr/|/include/c\+\+/")
# Where acqrel calls the kernel, the clock or an allocator, and where a wait repeats its attempt.
_SEAM = re.compile(r"acqrel/(arch/internal/\w+"
                   r"|queue/internal/(shared/\w+|waiting/(function_ref|limit)))\.h")
# Arithmetic is most of the code, and no message names it.
_ARITHMETIC = re.compile(r"\t(mov|add|sub|cmp|test|and|orr?|xor|eor|lea|sh[lr]|ls[lr]|cs|cmov)"
                         r"\w*\s+[^(\[:]*$|\t(nop|push|pop)")

Frame = tuple[str, str, str]  # A function, its file and a line.


@functools.cache
def plain_name(symbol: str) -> str:
    """A demangled function's name without scopes, types or clone suffixes."""
    count = 1
    while count:
        symbol, count = re.subn(r"<[^<>]*>|\([^()]*\)|\{[^{}]*\}|\[[^][]*\]", "", symbol)
    words: list[str] = re.findall(r"\w+", re.sub(r"\b(const|noexcept)\b", "", symbol))
    return words[-1] if words else symbol


def _atomic_call(frames: list[Frame], is_call: bool) -> tuple[str, str]:
    """The operation of arch::Atomic whose backend emitted the instruction, and its order."""
    for depth, (function, file, _) in enumerate(frames):
        if not file.endswith("arch/atomic.h"):
            continue
        call = _ATOMIC.search(function)
        if not call or (depth == 0 and not is_call):
            break
        orders = [name or _ORDERS[int(number)] for number, name in _ORDER.findall(call[2])]
        if call[1] != "compare_exchange":
            return call[1].replace("modify", "update"), orders[-1 if call[1] == "fence" else 0]
        both = set(orders[:2]) - {"relaxed"}
        if len(both) > 1:
            return "update", "seq_cst" if "seq_cst" in both else "acq_rel"
        return "update", both.pop() if both else "relaxed"
    return "-", "-"


def _own(frames: list[Frame]) -> list[Frame]:
    """Those that are in neither the atomics layer nor the standard library."""
    inner = max((depth + 1 for depth, frame in enumerate(frames) if "acqrel/arch/" in frame[1]),
                default=0)
    return [frame for frame in frames[inner:] if not _STANDARD.search(frame[1])]


def _site(frames: list[Frame]) -> str:
    own = _own(frames) or frames
    named = [name for name in (plain_name(frame[0]) for frame in own) if name != "operator"]
    file = re.sub(r".*/queue/(internal/)?|.*/", "", own[0][1], count=1)
    return f"{file} {own[0][2]} {named[0] if named else '-'}"


def _mark(frames: list[Frame]) -> str:
    files = [file for _, file, _ in frames if not _STANDARD.search(file)]
    if files and _SEAM.search(files[0]):
        return "seam"
    return "-" if _own(frames) else "inner"


def _instructions(triple: str, image: str) -> Iterator[tuple[str, int, int, bool]]:
    symbol, start, end = "", 0, 0
    sizes = {}
    for row in subprocess.check_output([f"{triple}-objdump", "-td", "--no-show-raw-insn", image],
                                       text=True).splitlines():
        if match := re.fullmatch(r"([0-9a-f]+) .{6}F \S+\t([0-9a-f]+) .*", row):
            sizes[int(match[1], 16)] = int(match[2], 16)
        elif match := re.fullmatch(r"([0-9a-f]+) <(.*)>:", row):
            if int(match[1], 16) >= end:  # Or else it is a label of inline assembly.
                symbol, start = match[2], int(match[1], 16)
                end = start + sizes.get(start, 0)
        elif symbol and ":\t" in row and not _ARITHMETIC.search(row):
            is_call = bool(re.search(r"\t(call|jmp|bl?)\s", row))
            yield symbol, start, int(row.partition(":")[0], 16), is_call


def main(triple: str, image: str) -> None:
    steps = list(_instructions(triple, image))
    text = subprocess.check_output([f"{triple}-addr2line", "-afiC", "-e", image], text=True,
                                   input="".join(f"{step[2]:x}\n" for step in steps))
    current = ""
    chains = re.split(r"(?m)^0x\w+\n", text)[1:]
    for (symbol, start, address, is_call), chain in zip(steps, chains):
        if symbol != current:
            print(symbol)
            current = symbol
        frames = re.findall(r"(?m)^(.*)\n(.*):([\d?]+).*\n", chain)
        print(address - start, *_atomic_call(frames, is_call), _site(frames), _mark(frames))


if __name__ == "__main__":
    main(*sys.argv[1:])
