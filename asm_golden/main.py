"""Checks listings against their rules and goldens, rewrites the goldens, or prints lengths.

Usage: main.py check|update|lengths JOB...   Each JOB is JSON written by defs.bzl.
"""

import json
import os
import sys
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from asm_golden.assembly import accesses_text, fast_path_text
from asm_golden.bounds import is_bound
from asm_golden.golden_file import Golden, differences, format_golden, parse_golden
from asm_golden.lengths import length_table
from asm_golden.listing import Listing, read_listing
from asm_golden.probe import Probe, probes_of
from asm_golden.rules import broken_rules, runs_on
from asm_golden.skips import skip


@dataclass
class Job:
    listing: str
    target: str
    rules: dict[str, list[str]]
    golden: str  # Empty if only the rules apply. It may hold {version}.
    keep: str
    update_label: str
    through: dict[str, str] = field(default_factory=dict)
    follow: list[str] = field(default_factory=list)
    fast_calls: list[str] = field(default_factory=list)
    bounds_for: list[str] = field(default_factory=list)  # As "gcc 12". Empty for any compiler.
    pin: list[str] = field(default_factory=lambda: ["*"])
    pin_whole: list[str] = field(default_factory=list)
    oldest_clang: int = 0

    def probes(self, listing: Listing) -> list[Probe]:
        return probes_of(listing, self.target, self.follow, self.fast_calls, self.through)

    @property
    def all_rules(self) -> list[str]:
        return [rule for rules in self.rules.values() for rule in rules]

    def is_bounded(self, compiler: str) -> bool:
        return not self.bounds_for or compiler.partition(".")[0] in self.bounds_for

    def rules_for(self, listing: Listing) -> dict[str, list[str]]:
        if self.is_bounded(f"{listing.family} {listing.major}"):
            return self.rules
        return {pattern: [rule for rule in rules if not is_bound(rule)]
                for pattern, rules in self.rules.items()}

    def golden_for(self, found: Golden) -> str:
        return self.golden.replace("{version}", found.compiler.split()[1].partition(".")[0])


def _body(job: Job, probe: Probe) -> str:
    if job.keep == "fast_path" or any(fnmatchcase(probe.name, glob) for glob in job.pin_whole):
        return fast_path_text(probe)
    if job.keep == "accesses":
        return accesses_text(probe)
    return "; ".join(step.text for step in probe.own_code if job.keep == "all" or step.matters)


def examine(job: Job) -> tuple[list[str], Golden]:
    """The rules that the listing breaks, and the golden that it would make."""
    listing = read_listing(Path(job.listing))
    if not listing.functions:
        raise ValueError(f'{job.listing} has no extern "C" function to check')
    probes = job.probes(listing)
    bodies = {}
    for pattern in job.pin + job.pin_whole:
        pinned = [probe for probe in probes if fnmatchcase(probe.name, pattern)]
        if not pinned:
            raise ValueError(f'no extern "C" function matches "{pattern}" in \'pin\' or '
                             "'pin_whole'")
        bodies.update({probe.name: _body(job, probe) for probe in pinned})
    problems = [f"{Path(job.listing).stem}: {problem}"
                for problem in broken_rules(job.rules_for(listing), probes)]
    # Real assembly changes with any release of a compiler.
    version = listing.version if job.keep == "fast_path" or job.pin_whole else listing.major
    return problems, Golden(f"{listing.family} {version}", bodies)


@dataclass
class Outcome:
    problems: list[str]
    has_checked: bool  # Whether any rule ran, or a golden was compared.


def _compare(job: Job, found: Golden) -> Outcome:
    advice = f"If the change is meant: bazel run {job.update_label}"
    path = Path(job.golden_for(found))
    if not path.exists() and any(Path().glob(job.golden.replace("{version}", "*"))
                                 if "{version}" in job.golden else []):
        return Outcome(skip(f"{path}: there is none for {found.compiler}. The rules did run."),
                       False)
    try:
        expected = parse_golden(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        return Outcome([f"cannot read {path}: {error}", advice], True)
    if expected.compiler != found.compiler:
        return Outcome(skip(f"{path}: it is from {expected.compiler}, and this is "
                            f"{found.compiler}. The rules did run."), False)
    changes = differences(expected, found)
    return Outcome(changes + ([advice] if changes else []), True)


def check(job: Job) -> Outcome:
    with open(job.listing, encoding="utf-8") as listing:
        family, version, _ = listing.readline().split()
    if family == "clang" and int(version.partition(".")[0]) < job.oldest_clang:
        return Outcome(skip(f"{job.listing}: it needs clang {job.oldest_clang} or later, and this "
                            f"is clang {version}. Nothing was checked."), False)
    problems, found = examine(job)
    is_bounded = job.is_bounded(found.compiler)
    if not is_bounded:
        problems += skip(f"{job.listing}: its bounds are for {' and '.join(job.bounds_for)}, and "
                         f"this is {found.compiler}. The other rules did run.")
    has_rules = any(is_bounded or not is_bound(rule) for rule in job.all_rules)
    compared = _compare(job, found) if job.golden else Outcome([], False)
    return Outcome(problems + compared.problems, has_rules or compared.has_checked)


def check_all(jobs: list[Job]) -> list[str]:
    """Bazel can only show a test that it has started as passed or as failed."""
    for rule in jobs[0].all_rules:
        if not any(runs_on(rule, job.target) for job in jobs):
            raise ValueError(f"the rule '{rule}' would never run: no target has its mnemonics")
    outcomes = [check(job) for job in jobs]
    problems = [problem for outcome in outcomes for problem in outcome.problems]
    if not any(outcome.has_checked for outcome in outcomes):
        problems.append("Nothing was checked with these compilers, so the test cannot pass. "
                        "Add a rule that holds for any compiler, or write goldens for these.")
    return problems


def update(jobs: list[Job], workspace: Path) -> list[str]:
    results = [examine(job) for job in jobs]
    if problems := [problem for broken, _ in results for problem in broken]:
        return problems + ["No golden was written: a broken rule cannot be blessed."]
    for job, (_, golden) in zip(jobs, results):
        if job.golden:
            path = workspace / job.golden_for(golden)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(format_golden(golden))
            print("wrote", job.golden_for(golden))
    return []


def main(mode: str, *specs: str) -> int:
    jobs = [Job(**json.loads(spec)) for spec in specs]
    try:
        if mode == "update":
            problems = update(jobs, Path(os.environ["BUILD_WORKSPACE_DIRECTORY"]))
        elif mode == "lengths":
            problems = []
            print(length_table({Path(job.listing).stem: job.probes(read_listing(Path(job.listing)))
                                for job in jobs}))
        else:
            problems = check_all(jobs)
    except ValueError as error:
        problems = [str(error)]
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
