"""A short seeded run of the fuzzer. FUZZ_RUNS makes it longer."""

import os
import subprocess
import unittest

from tests.compile.compiler import CLANG, CompilerTest


class Fuzz(CompilerTest):
    def fuzz(self, runs):
        with open("tests/fuzz/segment_fuzzer.cc") as source:
            self.assert_compiles(CLANG, source.read(), "-fsanitize=fuzzer,address,undefined",
                                 "-fno-sanitize-recover=all", "-o", self.folder / "fuzzer")
        return subprocess.run(["./fuzzer", "-seed=1", f"-runs={runs}", "-max_len=100",
                               "-timeout=60"], cwd=self.folder, capture_output=True, text=True)

    def test_damage_never_leads_outside_the_mapping(self):
        run = self.fuzz(os.environ.get("FUZZ_RUNS", 30000))
        self.assertEqual(run.returncode, 0, run.stderr[-6000:])

    def test_it_finds_a_missing_check(self):
        path = self.root / "queue/internal/records/mpsc_ring.h"
        check = "header.extent() > ring_.before_end(position())"
        self.assertIn(check, path.read_text())
        path.write_text(path.read_text().replace(check, "false"))
        self.assertIn("AddressSanitizer", self.fuzz(300_000).stderr)


if __name__ == "__main__":
    unittest.main()
