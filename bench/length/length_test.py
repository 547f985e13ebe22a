"""Measures stand-in queues whose lengths are known."""

import contextlib
import io
import platform
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from bench.length import length

NOP_BYTES = 4 if platform.machine() == "aarch64" else 1

# A push runs NOPS instructions at its site, and as many again in a function that it calls.
STAND_IN = """
#define PAD asm volatile(".rept NOPS\\nnop\\n.endr")
[[gnu::noinline]] inline void slow_path() { PAD; }
namespace acqrel {
template <typename T> struct SpscQueue {
  struct Producer { [[gnu::always_inline]] void push(T) { PAD; slow_path(); } };
  struct Consumer { T next = -1; const T* pop() { return &++next; } };
  explicit SpscQueue(T) {}
  Producer producer() { return {}; }
  Consumer consumer() { return {}; }
};
template <typename T> using MpmcQueue = SpscQueue<T>;
}"""


class LengthTest(unittest.TestCase):
    def tree(self, nops):
        folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, folder)
        (folder / "acqrel/queue").mkdir(parents=True)
        for name in ["spsc_queue.h", "mpmc_queue.h"]:
            (folder / "acqrel/queue" / name).write_text(STAND_IN.replace("NOPS", str(nops)))
        return folder

    def test_a_longer_push_is_seen_and_misses_its_targets(self):
        text = "\n".join(length.report("g++", {"long": self.tree(401), "short": self.tree(1)}, 1))
        self.assertRegex(text, r"site of pop, -O2 +(\d+) +\1 +1.00  <= 350 met")
        self.assertRegex(text, r"-O0 .* ratio <= 0.5 (met|MISSED)")
        long, short = re.search(r"site of push, -O2 +(\d+) +(\d+).* 250 MISSED", text).groups()
        self.assertEqual(int(long) - int(short), 400 * NOP_BYTES)
        if shutil.which("valgrind"):
            long, short = re.search(r"a pop, -O2 +(\S+) +(\S+).* 50 MISSED", text).groups()
            self.assertAlmostEqual(float(long) - float(short), 800, delta=0.2)
        else:
            self.assertIn("SKIPPED the count of instructions", text)

    def test_a_time_is_held_against_half_of_the_earlier_one(self):
        self.assertRegex(length.timed_line("time", [2, 4], float, 3), r"2.00 +4.00 +0.50 .* met$")
        self.assertRegex(length.timed_line("time", [3, 4], float, 3), r"0.75 .* MISSED$")

    def test_an_unknown_revision_is_named(self):
        with contextlib.redirect_stderr(io.StringIO()) as errors:
            self.assertEqual(length.main(["--earlier=absent"]), 2)
        self.assertIn("--earlier=absent: this checkout has no such", errors.getvalue())


if __name__ == "__main__":
    unittest.main()
