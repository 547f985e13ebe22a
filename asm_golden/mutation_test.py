"""Weakens or deletes each ordering instruction of each probe in turn. Some rule must break.

Its arguments are the jobs of the tests that it judges, as for main.py.
"""

import json
import re
import sys
import unittest
from collections import Counter
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from asm_golden.instructions import Effect, decode
from asm_golden.listing import Line, read_listing
from asm_golden.main import Job
from asm_golden.rules import broken_rules

JOBS = [Job(**json.loads(spec)) for spec in sys.argv[2:]]

# Why no rule need notice, by patterns over "probe mutation".
SURVIVORS = {
    "seqlock_read_seq_cst__ops dmb ish > *":
        "libatomic_ops fences before each seq_cst load, and the ldar that follows is enough.",
    "*__ops [lm][of]* > nothing":
        "libatomic_ops makes a full fence of a release fence, and puts one before a seq_cst load. "
        "x86-64 needs neither.",
    "seqlock_read_update__* [lm][of]* > nothing":
        "Clang makes a fence and a load of fetch_add(0). On x86-64 the load alone is in order.",
}


def mutations(step):
    """Pairs of a description, and the line that takes its place."""
    line = step.line
    name = line.mnemonic
    if step.effect == Effect.FENCE:
        yield "nothing", Line("mov", "", address=line.address)
        if step.text == "dmb ish":
            yield from ((f"dmb {half}", replace(line, operands=half))
                        for half in ["ishld", "ishst"])
        return
    weaker = []
    if step.effect == Effect.RMW and (name.startswith("lock ") or name == "xchg"):
        weaker.append(name.removeprefix("lock ").replace("xchg", "mov", name == "xchg"))
    if step.acquires:
        weaker.append(re.sub(r"^(ld)ap?(?=[rx]|ur)|(?<=...)a(?=l?[bh]?$)", r"\1", name))
    if step.releases:
        weaker.append(re.sub(r"^(st)l(?=[rx]|ur)|l(?=[bh]?$)", r"\1", name))
    yield from ((other, replace(line, mnemonic=other)) for other in weaker)


def verdicts(job, rules):
    """Each mutant's name, and whether it is caught."""
    listing = read_listing(Path(job.listing))
    for probe, lines in listing.functions.items():
        own = {pattern: rules[pattern] for pattern in rules if fnmatchcase(probe, pattern)}
        code = decode(listing.architecture, lines)
        assert not broken_rules(own, {probe: code}, job.target), f"{probe} breaks a rule as it is"
        for place, step in enumerate(code):
            for change, line in mutations(step):
                mutant = code[:place] + decode(listing.architecture, [line]) + code[place + 1:]
                yield (f"{probe} {step.text} > {change}",
                       bool(broken_rules(own, {probe: mutant}, job.target)))


class Mutation(unittest.TestCase):
    def test_every_mutant_breaks_a_rule_or_has_a_reason(self):
        counts = Counter()
        unexplained = []
        for job in JOBS:
            for mutant, is_caught in verdicts(job, job.rules):
                reasons = [pattern for pattern in SURVIVORS if fnmatchcase(mutant, pattern)]
                counts["caught" if is_caught else [*reasons, "unexplained"][0]] += 1
                if not is_caught and not reasons:
                    unexplained.append(f"{job.listing}: {mutant}")
        print(dict(counts))
        self.assertFalse(unexplained, "\n" + "\n".join(unexplained))
        self.assertGreater(counts["caught"], 1000)

    def test_rules_that_only_ask_for_some_acquire_let_mutants_through(self):
        job = next(job for job in JOBS if "spsc.listings/armv8" in job.listing)
        self.assertIn(("spsc_try_pop__spin__std ldar > ldr", False),
                      list(verdicts(job, {"*": ["has_acquire", "has_release"]})))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
