"""Runs the benchmark on this host, and writes results.json and report.html."""

import argparse
import datetime
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.report.charts import throughput_chart
from bench.report.page import render
from bench.report.results import BadInput, Results, load, to_json
from bench.report.topology import Topology, read_topology

# What is measured again on each other placement of two threads.
_PAIR_CONTESTS = ("^(jobs/(stream/|reply)|spsc/throughput/(8|64)B|latency/round_trip/8B|work/1x1/|"
                  "costs/(load_|fal))")


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/report", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("acqrel-report"), metavar="FOLDER",
                        help="default: %(default)s")
    parser.add_argument("--cpus", metavar="A,B-C,...",
                        help="the CPUs, in the order of use; default: all that are allowed")
    parser.add_argument("--suites", metavar="A,B,...",
                        help="see tools/run-bench --help; default: jobs")
    parser.add_argument("--full", action="store_true", help="run every suite")
    parser.add_argument("--rounds", metavar="N", help="default: 5, or 9 with --full or --suites")
    parser.add_argument("--millis", metavar="N",
                        help="of each trial; default: 8, or 20 with --full or --suites")
    parser.add_argument("--from", dest="saved", type=Path, metavar="FILE",
                        help="draw saved results, and run nothing")
    parser.add_argument("--bench", type=Path, metavar="PROGRAM",
                        default=Path(__file__).parents[2] / "tools/run-bench",
                        help="a benchmark that is already built")
    options = parser.parse_args(arguments)
    if options.full or options.suites is not None:
        parser.set_defaults(rounds="9", millis="20")
    else:
        parser.set_defaults(rounds="5", millis="8", suites="jobs")
    return parser.parse_args(arguments)


def parse_cpus(text: str, allowed: set[int]) -> list[int]:
    cpus: list[int] = []
    for part in text.split(","):
        first, dash, last = part.strip().partition("-")
        if not first.isdecimal() or (dash and not (last.isdecimal() and int(last) >= int(first))):
            raise BadInput(f"--cpus={text}: '{part}' is not a number or a range such as 0-3")
        for cpu in range(int(first), int(last or first) + 1):
            if cpu not in allowed or cpu in cpus:
                raise BadInput(f"--cpus={text}: CPU {cpu} is named twice, or is not available")
            cpus.append(cpu)
    return cpus


def _bench(options: argparse.Namespace, cpus: list[int], *more: str) -> Results:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.json"
        command = [options.bench.absolute(), f"--json={path}", f"--rounds={options.rounds}",
                   f"--millis={options.millis}", "--cpus=" + ",".join(map(str, cpus)), *more]
        if options.suites is not None:
            command.append(f"--suites={options.suites}")
        else:
            command.append("--full")
        if status := subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
            raise BadInput(f"the benchmark was ended by signal {-status}" if status < 0
                           else "the benchmark stopped; its message is above")
        return load(path)


def measure(options: argparse.Namespace, topology: Topology, allowed: set[int], to: Path) -> None:
    chosen = sorted(allowed) if options.cpus is None else parse_cpus(options.cpus, allowed)
    if len(chosen) < 2:
        raise BadInput("the benchmarks need at least two CPUs")
    cpus = topology.spread(chosen) if options.cpus is None else chosen
    main = topology.placement(cpus[0], cpus[1])
    results = _bench(options, cpus)
    results.host.update({
        "caches": topology.describe_caches(), "first two CPUs": main,
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "date": datetime.date.today().isoformat()})
    to.write_text(to_json(results))
    if any(re.match(_PAIR_CONTESTS, f"{table.contest}/") for table in results.runs[0].tables):
        for placement, pair in topology.pairs(cpus).items():
            if placement != main:
                results.runs += _bench(options, pair, f"--filter={_PAIR_CONTESTS}").runs
                results.runs[-1].placement = placement
                to.write_text(to_json(results))


def main(arguments: list[str]) -> int:
    options = _parse(arguments)
    try:
        saved = options.saved or options.out / "results.json"
        if not options.saved:
            if saved.exists():
                raise BadInput(f"{saved} exists: move it, or choose another --out")
            options.out.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=options.out).close()
            measure(options, read_topology(), os.sched_getaffinity(0), saved)
        results = load(saved)
        options.out.mkdir(parents=True, exist_ok=True)
        (options.out / "report.html").write_text(render(results), encoding="utf-8")
        if headline := throughput_chart(results.runs[0]):
            (options.out / "throughput.svg").write_text(headline, encoding="utf-8")
    except (BadInput, OSError) as error:
        print(f"tools/report: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {options.out / 'report.html'} from {saved}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
