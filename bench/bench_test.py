"""Runs the benchmark briefly. It checks what is printed, never how fast."""

import os
import subprocess
import unittest


def bench(*arguments):
    return subprocess.run(["bench/bench", *arguments], capture_output=True, text=True)


@unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "needs two CPUs")
class BenchTest(unittest.TestCase):
    def test_ends_in_a_table_of_ratios(self):
        run = bench("--filter=spsc/throughput/64B/(acqrel|boost)", "--rounds=1", "--millis=1")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stdout, r"CPUs \d+ \d+")
        self.assertRegex(run.stdout,
                         r"64B +acqrel +boost spsc_queue.* \d+\.\d\d .*>= 4 +(met|MISSED)")

    def test_bad_arguments_are_named(self):
        for argument in ["--rounds=0", "--millis=x", "--cpus=0,99999", "--filter=(", "--what"]:
            with self.subTest(argument):
                run = bench(argument)
                self.assertEqual(run.returncode, 2)
                self.assertIn(argument, run.stderr)

    def test_a_filter_that_matches_nothing_is_an_error(self):
        self.assertIn("matches nothing", bench("--filter=absent").stderr)


if __name__ == "__main__":
    unittest.main()
