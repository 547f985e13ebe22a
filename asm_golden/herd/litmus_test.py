"""The part of a herd_test that needs no herd7."""

import os
import re
import unittest
from unittest import mock

from asm_golden.herd.main import main, questions_in

LISTING = "asm_golden/herd/images/armv8_gcc.txt"


class Litmus(unittest.TestCase):
    def test_a_build_becomes_litmus_tests_with_its_own_instructions(self):
        found = {one.title: one for one in questions_in(LISTING)}
        (broken,) = found["armv8_gcc: right"].broken
        self.assertEqual(re.findall(r"\b(?:LD|ST)\w+", broken), ["LDAR", "STR", "LDR", "STLR"])
        self.assertNotRegex(found["armv8_gcc: right"].twins[0], "LDAR|STLR")
        self.assertIn("it waits in a loop", found["armv8_gcc: waits"].broken.values())

    def test_without_herd7_it_cannot_pass(self):
        with mock.patch.dict(os.environ, HERD7="/no/such/herd7"):
            self.assertIn("Nothing was checked", main([LISTING])[0])


if __name__ == "__main__":
    unittest.main()
