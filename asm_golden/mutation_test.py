"""Weakens or deletes each ordering instruction of each probe in turn. Some rule must break.

That includes the functions into which the rules follow a probe.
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

from asm_golden.bounds import BOUND_RULES, is_bound
from asm_golden.decode import classify
from asm_golden.instructions import Effect
from asm_golden.listing import Line, read_listing
from asm_golden.main import Job
from asm_golden.rules import check_rule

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
        yield "nothing", Line("mov", "r8,r8", address=line.address)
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


def probes_in(job):
    """The shortest first, since the rules are quickest on those."""
    probes = job.probes(read_listing(Path(job.listing)))
    return sorted(probes, key=lambda probe: len(probe.whole_code))


def rules_on(probe, rules):
    """The one that catches the most mutants comes first."""
    own = [rule for pattern in rules if fnmatchcase(probe.name, pattern) for rule in rules[pattern]]
    return sorted(own, key=lambda rule: rule != "as_written")


def breaks_any(probe, rules):
    return any(check_rule(rule, probe) for rule in rules if not is_bound(rule))


def mutant_of(probe, original, line):
    """A function that is called from several places changes in each of them."""
    (changed,) = classify("x86_64" if probe.target == "x86_64" else "aarch64", [line])
    assert changed.effect != Effect.UNKNOWN, f"any rule would catch '{line}'"

    def mutate(code):
        return [changed.followed_by(step.successors) if step.line is original else step
                for step in code]
    whole_code = mutate(probe.whole_code)
    is_same = probe.followed_code is probe.whole_code
    return replace(probe, fast_code=mutate(probe.fast_code), whole_code=whole_code,
                   followed_code=whole_code if is_same else mutate(probe.followed_code))


def verdicts(probes, rules):
    """Each mutant's name, and whether it is caught.

    Several probes may call the function that holds it, and one that notices is enough.
    """
    found = {}
    for probe in probes:
        own = rules_on(probe, rules)
        assert not breaks_any(probe, own), f"{probe.name} breaks a rule as it is"
        for step in probe.whole_code:
            for change, line in mutations(step) if step.matters else []:
                key = (id(step.line), change)
                if key not in found or not found[key][1]:
                    mutant = mutant_of(probe, step.line, line)
                    found[key] = (f"{probe.name} {step.text} > {change}", breaks_any(mutant, own))
    return list(found.values())


class Mutation(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.job = next(job for job in JOBS if job.target == "armv8")
        cls.probes = probes_in(cls.job)
        (cls.spinning_pop,) = [probe for probe in cls.probes
                               if probe.name == "spsc_try_pop__spin__std"]

    def test_every_mutant_breaks_a_rule_or_has_a_reason(self):
        counts = Counter()
        unexplained = []
        for job in JOBS:
            probes = self.probes if job is self.job else probes_in(job)
            for mutant, is_caught in verdicts(probes, job.rules):
                reasons = [pattern for pattern in SURVIVORS if fnmatchcase(mutant, pattern)]
                counts["caught" if is_caught else [*reasons, "unexplained"][0]] += 1
                if not is_caught and not reasons:
                    unexplained.append(f"{job.listing}: {mutant}")
        print(dict(counts))
        self.assertFalse(unexplained, "\n" + "\n".join(unexplained))
        self.assertGreater(counts["caught"], 3000)

    def test_rules_that_only_ask_for_some_acquire_let_mutants_through(self):
        self.assertIn(("spsc_try_pop__spin__std ldar > ldr", False),
                      verdicts([self.spinning_pop], {"*": ["has_acquire", "has_release"]}))

    def test_the_slow_path_is_mutated_too(self):
        probe = self.spinning_pop
        self.assertFalse([step for step in probe.own_code if step.acquires])
        self.assertIn(("spsc_try_pop__spin__std ldar > ldr", True),
                      verdicts([probe], {"*": ["as_written"]}))

    def test_every_probe_has_every_bound(self):
        for probe in self.probes:
            names = {rule.partition(":")[0] for rule in rules_on(probe, self.job.rules)}
            self.assertLessEqual(set(BOUND_RULES), names, probe.name)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
