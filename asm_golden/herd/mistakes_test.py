"""Shows that herd_test can fail, in each of its ways."""

import os
import re
import subprocess
import unittest

from asm_golden.herd.main import questions_in


class Mistakes(unittest.TestCase):
    def test_a_build_becomes_litmus_tests_with_its_own_instructions(self):
        found = {one.title: one for one in questions_in("asm_golden/herd/mistakes/armv8_gcc.txt")}
        (broken,) = found["armv8_gcc: right"].broken
        self.assertEqual(re.findall(r"\b(?:LD|ST)\w+", broken), ["LDAR", "STR", "LDR", "STLR"])
        self.assertNotRegex(found["armv8_gcc: right"].twins[0], "LDAR|STLR")
        self.assertIn("it waits in a loop", found["armv8_gcc: waits"].broken.values())

    def test_each_mistake_is_named(self):
        run = subprocess.run(["asm_golden/herd/mistakes.sh"], capture_output=True, text=True,
                             env={**os.environ, "ACQREL_NO_SKIPS": ""})
        if "SKIPPED" in run.stdout:
            self.skipTest(run.stdout)
        self.assertEqual(run.returncode, 1)
        self.assertEqual(dict(re.findall(r"armv8_gcc: (\w+): (it \w+ \w+)", run.stderr)), {
            "not_broken": "it was meant", "relaxed": "it can break", "waits": "it waits in",
            "never_succeeds": "it can never", "never_breaks": "it cannot break"})


if __name__ == "__main__":
    unittest.main()
