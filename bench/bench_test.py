"""Runs the benchmark briefly. It checks what is printed, never how fast."""

import os
import platform
import re
import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import CompilerTest

OPTIONAL = ["libdpdk-dev", "libiceoryx-hoofs-dev"]
ONLY_FOR_X86 = ["libatomic-queue-dev", "libxenium-dev"]


def bench(*arguments):
    return subprocess.run(["bench/bench", *arguments], capture_output=True, text=True)


@unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "needs two CPUs")
class BenchTest(unittest.TestCase):
    def test_prints_a_summary_and_on_request_the_rest(self):
        arguments = ["--filter=grid/spsc/64/8B/.*/(acqrel|boost)", "--rounds=1", "--millis=1"]
        run = bench(*arguments)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stdout, r"CPUs \d+ \d+")
        self.assertRegex(run.stdout, r"grid, try_ loop, best spinning peer +\d+\.\d\d .*"
                                     r"(met|MISSED) +grid/spsc/64/8B/")
        self.assertLess(run.stdout.count("\n"), 20)
        self.assertRegex(bench("--all", *arguments).stdout,
                         r"no_work +acqrel +boost spsc_queue.* \d+\.\d\d .*>= 0.8 +(met|MISSED)")

    def test_a_cell_has_its_ceiling_which_is_no_peer(self):
        run = bench("--filter=grid/spsc/64/(8B|unique_ptr)/no_work/(acqrel|ceiling)", "--cells",
                    "--rounds=1", "--millis=1")
        self.assertEqual(run.returncode, 0, run.stderr)
        for item in ["8B", "unique_ptr"]:
            self.assertRegex(run.stdout, rf"{item}/no_work +\d+\.\d +-( +\d+\.\d){{2}}( +-){{5}}\n")
        self.assertNotIn("The grid's ceiling", run.stdout)

    def test_the_summary_holds_the_ceiling_against_the_best_peer(self):
        run = bench("--filter=grid/mpmc/64/8B/.*/(ticket|ceiling)", "--rounds=1", "--millis=1")
        self.assertRegex(run.stdout, r"is \d+\.\d\d times the best peer's.*\nIn \d of 3 cells")

    def test_the_headline_is_a_part_of_the_whole(self):
        names = bench("--headline", "--list").stdout
        self.assertEqual(set(re.findall(r"^\w+/\w+", names, re.MULTILINE)),
                         {"grid/spsc", "grid/mpsc", "grid/mpmc", "inlined/spsc", "inlined/mpmc",
                          "spsc/bulk", "work/batches", "events/consuming"})

    def test_bad_arguments_are_named(self):
        for argument in ["--rounds=0", "--millis=x", "--cpus=0,99999", "--filter=(", "--what",
                         "--json=/dev/null/file"]:
            with self.subTest(argument):
                run = bench(argument)
                self.assertEqual(run.returncode, 2)
                self.assertIn(argument, run.stderr)

    def test_every_suite_runs_and_no_peer_is_missing(self):
        run = bench("--filter=^(?!jobs|grid|waiting|latency|broadcast/(4|8|32)|"
                    ".*/(16x|4x|1x4|memory))|4x1/8B/acq|grid/.*/64/.*/no_work", "--all",
                    "--rounds=1", "--millis=1")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual("work/4x1/8B rate [over]" in run.stdout,
                         len(os.sched_getaffinity(0)) < 5)
        # A contended rate has no CPU time, since its threads spin between the timed laps.
        rates = "".join(re.findall(r"(?m)^(?!contention/p).*, (?:million \w+|GB) a second\n"
                                   r"((?:  .*\n)+)", run.stdout))
        self.assertIn("ns of CPU an item", rates)
        for line in rates.splitlines():
            # So short a trial may move no item, and then has no time for each.
            self.assertRegex(line, r"ns of CPU| 0\.00 ")
        absent = set(re.findall(r"lib[\w-]+-dev", run.stdout)) - set(OPTIONAL)
        self.assertEqual(absent - set(ONLY_FOR_X86 if platform.machine() != "x86_64" else []),
                         set())

    def test_each_job_has_a_line_with_ours_and_the_best_peer(self):
        run = bench("--suites=jobs", "--rounds=1", "--millis=1",
                    "--filter=/([A-Z][A-Za-z ]*Queue|(boost spsc_queue( each)?|moodycamel)"
                    "(, yield)?|ordered/.*/ck_ring(, yield)?|sparse/.*/mutex)$")
        self.assertEqual(run.returncode, 0, run.stderr)
        figure = r" +[\d.e-]+ (?:M/s|ns) +(?:[\d.]+ ns|-)"
        lines = re.findall(rf"(?m)^.*?  ((?:Shared )?\w+Queue){figure}  [a-z][\w ]*{figure}"
                           r" +\S+ (?:ahead|level|behind)$", run.stdout)
        self.assertEqual(lines, ["SpscQueue"] * 3 + ["LowLatencyQueue"] * 2 + [
            "FanInQueue", "MpscQueue", "MpmcQueue", "MpmcQueue", "BroadcastQueue",
            "Shared SpscQueue", "SpscQueue", "SpscQueue"], run.stdout)
        self.assertNotRegex(run.stdout, "MISSED|[Tt]arget")
        self.assertLessEqual(run.stdout.count("\n"), 26)
        self.assertRegex(run.stderr, r"\[ *\d+%, \d+:\d\d left\] jobs/reply")

    def test_latency_runs_each_row_and_each_queue(self):
        run = bench("--suites=latency", "--rounds=1", "--millis=1", "--cells",
                    "--filter=/acqrel|/boost spsc_queue$|/mpmc ticket|bare|burst/4/8B")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stdout, r"\nround_trip/64B +round trip( +\d+){2}( +\d+\.\d\d){4}")
        self.assertRegex(run.stdout, r"\nburst/100/8B +last +- +\d+")
        self.assertRegex(run.stdout, r"latency, LowLatencyQueue, blocking .* mean 0.8, max 1.1 ")
        self.assertNotRegex(run.stdout, r"\b(nan|inf)\b")

    def test_waiting_runs_each_row_and_each_queue(self):
        run = bench("--suites=waiting", "--rounds=1", "--millis=1", "--all",
                    "--filter=/SpscQueue$|4x4/MpmcQueue$|sparse/300us/idle|timed_pop|"
                    "(25us|300us/all_busy).*/mutex")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual(re.findall(r"(?m)^([^B\n]*), a mutex .* each <= (\S+)", run.stdout),
                         [("reply, idle host", "0.7"), ("reply, half busy", "1.3"),
                          ("reply, all busy", "1.3"), ("sparse, CPU", "1.5"),
                          ("sparse, delay, all busy", "1.5"), ("idle timed pops, CPU", "1.5")])
        self.assertRegex(run.stdout, r"\nsparse/300us/idle +cpu( +\d+\.\d\d){11}  us of the con")
        self.assertRegex(run.stdout, r"\nsparse, CPU, BlockWait, a mutex .* each <= 1.1 ")
        self.assertRegex(run.stdout, r"waiting/sparse/300us/idle cpu +WaitSet +mutex")
        self.assertRegex(run.stdout, r"waiting/sparse/300us/all_busy mean delay +SpscQueue +mutex")
        self.assertNotRegex(run.stdout, r"\b(nan|inf)\b")

    def test_a_filter_that_matches_nothing_is_an_error(self):
        self.assertIn("matches nothing", bench("--filter=absent").stderr)


class MissingPeers(CompilerTest):
    def test_a_missing_peer_is_left_out_and_its_package_named(self):
        source = "".join(f'#include "{path}"\n' for path in Path("bench/peers").glob("*.h")) + """
            #include "bench/suites/spsc_queues.h"
            using namespace acqrel::bench;
            int main() {
              Comparison comparison;
              add_spsc_queues<int, 8>(Registry{comparison, []<typename>(const Trial&) {
                return Sample{};
              }});
              return comparison.missing.size() == 6 && comparison.candidates.size() == 5 ? 0 : 1;
            }"""
        self.assert_compiles("g++", source, "-I.", "-DACQREL_WITHOUT_PEERS",
                             "-o", self.folder / "a")
        self.assertEqual(subprocess.run([self.folder / "a"]).returncode, 0)


if __name__ == "__main__":
    unittest.main()
