"""The library leaves its host's tools nothing to report."""

import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import CLANG, CompilerTest


class Guest(CompilerTest):
    def test_memory_and_leak_checkers_find_nothing(self):
        source = Path("tests/compile/guest.cc").read_text()
        for sanitizer in ["memory", "leak"]:
            with self.subTest(sanitizer):
                self.assert_compiles(CLANG, source, f"-fsanitize={sanitizer}",
                                     "-o", self.folder / "main")
                run = subprocess.run([self.folder / "main"], capture_output=True, text=True)
                self.assertEqual(run.returncode, 0, run.stderr)


if __name__ == "__main__":
    unittest.main()
