"""The rules reject each probe of probes/planted.py that has a fault, and pass its twin."""

import sys
import unittest
from pathlib import Path

from asm_golden.instructions import Effect
from asm_golden.listing import read_listing
from asm_golden.probe import probes_of
from asm_golden.rules import check_rule

FOLDER = Path(sys.argv[1] if len(sys.argv) > 1 else "asm_golden/planted.listings")
RULES = {"leak": "after:update,release", "update": "no_rmw", "fence": "no_fence",
         "unfenced": "between:relaxed,full_fence,acquire"}


class Planted(unittest.TestCase):
    def test_each_fault_is_rejected_and_each_twin_passes(self):
        paths = sorted(FOLDER.glob("*.txt"))
        self.assertEqual(len(paths), 6)
        for path in paths:
            probes = probes_of(read_listing(path), path.stem.rpartition("_")[0], ["-may_throw"],
                               [], {})
            self.assertGreaterEqual(len(probes), 200)
            steps = [step for probe in probes for step in probe.whole_code]
            self.assertTrue(any(step.effect == Effect.BRANCH and len(step.successors) > 10
                                for step in steps), "no switch has become a table")
            for probe in probes:
                with self.subTest(build=path.stem, probe=probe.name):
                    breach = check_rule(RULES[probe.name.partition("__")[0]], probe)
                    if probe.name.endswith("right"):
                        self.assertIsNone(breach)
                    else:
                        self.assertRegex(str(breach), r"planted\.cc:\d+")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
