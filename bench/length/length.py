"""Measures the length of a push and a pop: instructions, bytes, compile time and time at -O0."""

from __future__ import annotations

import argparse
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).absolute().parents[2]

# The most instructions for a push and a pop, and the most bytes at a call site.
TARGETS = {"Spsc": (50, 250), "Mpmc": (85, 350)}
# The most time, as a share of that of 1a1e439.
TIME_TARGET = 0.5
# Of 512 items each: enough laps of the ring that the first one does not show.
BURSTS = 1000


class Failure(Exception):
    """A command that this needs has failed."""


def _run(*command: str | Path) -> str:
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode != 0:
        raise Failure(f"{' '.join(map(str, command))} gave status {run.returncode}\n{run.stderr}")
    return run.stdout


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Probe:
    """probe.cc for one queue, with the headers that `folder`/acqrel holds."""

    def __init__(self, compiler: str, folder: Path, queue: str) -> None:
        self._compiler = compiler
        self._command = [compiler, "-std=c++20", f"-I{folder}", f"-DPROBE_{queue.upper()}",
                         str(ROOT / "bench/length/probe.cc")]
        self._object = folder / f"{queue}.o"
        self._unoptimised = folder / f"{queue}_O0"

    def compile_seconds(self) -> float:
        before = _children_seconds()
        _run(*self._command, "-O2", "-c", "-o", self._object)
        return _children_seconds() - before

    def site_bytes(self, call: str) -> int:
        """With the part that the compiler has moved away as cold."""
        if not self._object.exists():
            self.compile_seconds()
        symbols = _run("nm", "--print-size", self._object)
        sizes = re.findall(rf"(\w+) [tT] {call}_site(?:\.\S+)?$", symbols, re.MULTILINE)
        if not sizes:
            raise Failure(f"nm gives no size for {call}_site")
        return sum(int(size, 16) for size in sizes)

    def instructions(self) -> float:
        """Of the two sites and of all that they call, for each item."""
        if not self._object.exists():
            self.compile_seconds()
        program, counts = self._object.with_suffix(""), self._object.with_suffix(".counts")
        _run(self._compiler, self._object, "-pthread", "-o", program)
        items = _run("valgrind", "--tool=callgrind", f"--callgrind-out-file={counts}",
                     "--toggle-collect=push_site", "--toggle-collect=pop_site",
                     program, str(BURSTS)).split()[0]
        total = re.search(r"^totals: ([1-9]\d*)", counts.read_text(), re.MULTILINE)
        if total is None:
            raise Failure("valgrind counted no instructions")
        return int(total[1]) / int(items)

    def unoptimised_nanoseconds(self) -> float:
        if not self._unoptimised.exists():
            _run(*self._command, "-O0", "-pthread", "-o", self._unoptimised)
        return float(_run(self._unoptimised, str(BURSTS)).split()[1])


def _line(name: str, figures: list[float], ratio: float | None, verdict: str) -> str:
    columns = [f"{figure:.{2 if figure < 10 else 1}f}" if isinstance(figure, float) else str(figure)
               for figure in figures]
    if ratio is not None:
        columns.append(f"{ratio:.2f}")
    return f"  {name:<40}{''.join(f'{text:>10}' for text in columns)}  {verdict}".rstrip()


def _counted_line(name: str, figures: list[float], most: int) -> str:
    ratio = figures[0] / figures[1] if len(figures) == 2 else None
    return _line(name, figures, ratio, f"<= {most} {'met' if figures[0] <= most else 'MISSED'}")


def timed_line(name: str, probes: list[Probe], measure: Callable[[Probe], float],
               count: int) -> str:
    rounds = [[measure(probe) for probe in probes] for _ in range(count)]
    medians = [statistics.median(column) for column in zip(*rounds)]
    if len(probes) == 1:
        return _line(name, medians, None, "")
    ratio = statistics.median(ours / earlier for ours, earlier in rounds)
    verdict = "met" if ratio <= TIME_TARGET else "MISSED"
    return _line(name, medians, ratio, f"ratio <= {TIME_TARGET} {verdict}")


def report(compiler: str, folders: dict[str, Path], rounds: int) -> Iterator[str]:
    """`folders` has this tree, and then perhaps an earlier one, by their titles."""
    yield _run(compiler, "--version").splitlines()[0]
    titles = [*folders, "ratio"] if len(folders) == 2 else list(folders)
    for queue, (most_instructions, most_bytes) in TARGETS.items():
        probes = [Probe(compiler, folder, queue) for folder in folders.values()]
        yield f"\n{queue + 'Queue<std::uint64_t>':<42}" + "".join(f"{t:>10}" for t in titles)
        yield timed_line("seconds to compile at -O2", probes, Probe.compile_seconds, rounds)
        for call in ["push", "pop"]:
            yield _counted_line(f"bytes at a site of {call}, -O2",
                                [probe.site_bytes(call) for probe in probes], most_bytes)
        if shutil.which("valgrind"):
            yield _counted_line("instructions for a push and a pop, -O2",
                                [probe.instructions() for probe in probes], most_instructions)
        else:
            yield "  SKIPPED the count of instructions: valgrind is not installed."
        yield timed_line("ns for a push and a pop, -O0", probes, Probe.unoptimised_nanoseconds,
                         rounds)


def _write_earlier(revision: str, scratch: Path) -> tuple[str, Path]:
    try:
        name = _run("git", "-C", ROOT, "rev-parse", "--verify", "--short",
                    f"{revision}^{{commit}}").strip()
    except Failure as error:
        raise Failure(f"--earlier={revision}: this checkout has no such git revision") from error
    archive = scratch / "earlier.tar"
    _run("git", "-C", ROOT, "archive", "--prefix=earlier/acqrel/", "-o", archive, name,
         "arch", "queue")
    _run("tar", "-xf", archive, "-C", scratch)
    return name, scratch / "earlier"


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="tools/call-length", description=__doc__)
    parser.add_argument("--earlier", metavar="REV", help="also measure that git revision")
    parser.add_argument("--clang", action="store_true", help="compile with Clang")
    parser.add_argument("--rounds", type=int, default=3, metavar="N",
                        help="interleaved rounds of each timing; default: %(default)s")
    options = parser.parse_args(arguments)
    if options.rounds < 1:
        parser.error("--rounds: expected a whole number of at least 1")
    compiler = str(ROOT / "tools/toolchains/clang++") if options.clang else "g++"
    try:
        with tempfile.TemporaryDirectory() as scratch:
            (Path(scratch) / "acqrel").symlink_to(ROOT)
            folders = {"this tree": Path(scratch)}
            if options.earlier is not None:
                name, folder = _write_earlier(options.earlier, Path(scratch))
                folders[name] = folder
            for line in report(compiler, folders, options.rounds):
                print(line, flush=True)
    except (Failure, OSError) as error:
        print(f"tools/call-length: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
