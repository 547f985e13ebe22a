"""Has herd7 judge each program of each listing. Usage: main.py LISTING...

HERD7 may name the command.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Questions:
    """The litmus tests of one program in one build. Each broken one maps to its fault, if any."""
    title: str
    holds: bool
    successes: list[str]
    broken: dict[str, str]
    twins: list[str]


def questions_in(listing: str) -> list[Questions]:
    from asm_golden.herd.explore import BROKEN, SUCCESS, Explorer
    from asm_golden.herd.litmus import litmus_text
    from asm_golden.herd.machine import Machine

    machine = Machine(Path(listing))
    programs = [name.removesuffix("__create") for name in machine.functions
                if re.fullmatch(r"(holds|breaks)__\w+__create", name)]
    if not programs:
        raise ValueError(f"{listing} has no ACQREL_HOLDS or ACQREL_BREAKS")
    found = []
    for program in sorted(programs):
        title = f"{Path(listing).stem}: {program.partition('__')[2]}"
        try:
            candidates = list(Explorer(machine, program).candidates())
            broken = [one for one in candidates if one.outcome == BROKEN]
            found.append(Questions(
                title, program.startswith("holds"),
                [litmus_text(one, machine.is_arm) for one in candidates if one.outcome == SUCCESS],
                {litmus_text(one, machine.is_arm): one.fault for one in broken},
                [litmus_text(one, machine.is_arm, True) for one in broken if not one.fault]))
        except ValueError as error:
            raise ValueError(f"{title}: {error}") from None
    return found


class Herd:
    def __init__(self, command: str) -> None:
        self._command = command
        self.is_allowed: dict[str, bool] = {}

    def _judge(self, tests: list[str]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"t{number}.litmus") for number in range(len(tests))]
            for path, test in zip(paths, tests):
                path.write_text(test.replace("NAME", path.stem))
            run = subprocess.run([self._command, "-optace", "true", "-speedcheck", "fast", *paths],
                                 capture_output=True, text=True)
        verdicts = dict(re.findall(r"(?m)^Observation (\w+) (\w+)", run.stdout))
        for path, test in zip(paths, tests):
            if path.stem not in verdicts:
                raise ValueError(f"herd7 gave no verdict on\n{test}{run.stderr}")
            self.is_allowed[test] = verdicts[path.stem] != "Never"

    def first_allowed(self, tests: list[str]) -> str | None:
        unknown = sorted(set(tests) - self.is_allowed.keys(), key=lambda test: (len(test), test))
        batch = 2
        while not (allowed := [test for test in tests if self.is_allowed.get(test)]) and unknown:
            self._judge(unknown[:batch])
            unknown, batch = unknown[batch:], 2 * batch
        return allowed[0] if allowed else None


def problem_with(questions: Questions, herd: Herd) -> str | None:
    if not herd.first_allowed(questions.successes):
        return "it can never succeed, so it shows nothing"
    if not questions.holds:
        outcomes = [test for test, fault in questions.broken.items() if not fault]
        return None if herd.first_allowed(outcomes) else "it was meant to break, and cannot"
    if witness := herd.first_allowed(list(questions.broken)):
        return f"{questions.broken[witness] or 'it can break'}, like this:\n{witness}"
    if not herd.first_allowed(questions.twins):
        return "it cannot break even with no order and no fence, so it shows nothing"
    return None


def main(listings: list[str]) -> list[str]:
    name = os.environ.get("HERD7", "herd7")
    if not (command := shutil.which(name)):
        return [f"Nothing was checked, since '{name}' is not a command that this test can run."]
    herd = Herd(command)
    problems, programs = [], 0
    with ProcessPoolExecutor() as pool:
        for found in pool.map(questions_in, listings):
            programs += len(found)
            problems += [f"{questions.title}: {problem}" for questions in found
                         if (problem := problem_with(questions, herd))]
    allowed = sum(herd.is_allowed.values())
    print(f"{programs} programs in {len(listings)} builds. Of their distinct litmus tests, herd7 "
          f"forbade {len(herd.is_allowed) - allowed} and allowed {allowed}.")
    return problems


if __name__ == "__main__":
    try:
        failures = main(sys.argv[1:])
    except ValueError as mistake:
        failures = [str(mistake)]
    sys.exit("\n".join(failures) or None)
