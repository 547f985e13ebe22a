"""The real gdb shows each structure of subject.cc, in a live process and in its core file."""

import json
import os
import re
import subprocess
import unittest

from tests.compile.compiler import CLANG, CompilerTest


def listed(numbers) -> str:
    return ", ".join(map(str, numbers))


WRAPPED = "size 3, capacity 4, open = {4, 5, 6}"
LOW_LATENCY = "LowLatencyQueue: size 5, capacity 16, open = {1, 2, 3, 4, 5}"
FAN_IN = ("FanInQueue: size 4, capacity 4 in each of 3 lanes, open = "
          "{[lane 0][0] = 4, [lane 0][1] = 5, [lane 0][2] = 6, [lane 1][0] = 9}")
UNBOUNDED = f"UnboundedQueue: size 90, unbounded, closed = {{{listed(range(11, 101))}}}"
MULTI = "MultiBroadcastQueue: size 3, capacity 4, closed = {4, 5, 6}"
SHARED = ("Shared<FanInQueue>: size 2, capacity 4 in each of 40 lanes, open = "
          "{[lane 1][0] = 1, [lane 1][1] = 2}")
STUMBLED = "open = {{n = 1}, {n = 2}, {n = 3}}"

EXPECTED = {
    "empty": "SpscQueue: size 0, capacity 8, open",
    "spsc": f"SpscQueue: {WRAPPED}",
    "spsc_out": f"Producer of SpscQueue: {WRAPPED}",
    "spsc_in": f"Consumer of SpscQueue: {WRAPPED}",
    "derived": "{<BASE> = SpscQueue: size 3, capacity 4, closed = {4, 5, 6}, own = 7}",
    "channel.first": f"Sender of SpscQueue: {WRAPPED}",
    "channel.second": f"Receiver of SpscQueue: {WRAPPED}",
    "low_latency": LOW_LATENCY,
    "low_latency_in": f"Consumer of {LOW_LATENCY}",
    "fan_in": FAN_IN,
    "lane_1": f"Producer of {FAN_IN}",
    "strings": 'MpscQueue: size 2, capacity 2, closed = {"short", "too long to lie in the object"}',
    "wide": "SpmcQueue: size 2, capacity 2, open = {{n = 1}, {n = 2}}",
    "stumbled": f"MpmcQueue: size 3, capacity 8, {STUMBLED}",
    "unbounded": UNBOUNDED,
    "unbounded_in": f"Consumer of {UNBOUNDED}",
    "lock_free": f"LockFreeQueue: size 3, capacity 4, {STUMBLED}",
    "stack": "LockFreeStack: size 3, capacity 4, closed = {6, 5, 4}",
    "tall": ("LockFreeStack: size over 10000, capacity 16384, open = "
             f"{{{listed(range(16384, 16284, -1))}...}}"),
    "broadcast": "BroadcastQueue: size 4, capacity 4, open = {4, 5, 6, 7}",
    "late": "Subscriber of BroadcastQueue: size 1, capacity 4, open = {7}",
    "multi": MULTI,
    "multi_in": f"Subscriber of {MULTI}",
    "lossy": "LossyBroadcastQueue: size 4, capacity 4, open = {3, 4, 5, 6}",
    "lossy_in": "Subscriber of LossyBroadcastQueue: size 1, capacity 4, open = {6}",
    "bytes": 'ByteStream: size 6, capacity 8, open = {"abc", "def"}',
    "records": 'SpscRecordQueue: size 64, capacity 128, open = {"first", "the second one", ""}',
    "many_records": ("MpscRecordQueue: size 96, capacity 128, open = "
                     '{"first", "the second one", "", "last"}'),
    "seqlock": "Seqlock: sequence 2 = {2.5}",
    "shared": SHARED,
    "shared_out": f"Producer of {SHARED}",
    "packed": "MpscQueue: size 1, capacity 2, open = {{number = 1.5}}",
    "linked": "Shared<LockFreeQueue>: size 2, capacity 2, open = {{n = 1}, {n = 2}}",
    "shared_seqlock": "Shared<Seqlock>: sequence 0 = {3.5}",
}
TO_DAMAGE = ["spsc", "low_latency", "fan_in", "stumbled", "unbounded", "lock_free", "stack",
             "broadcast", "multi", "lossy", "bytes", "records", "many_records", "shared"]


class Printers(CompilerTest):
    maxDiff = None

    def gdb(self, before: list[str], to_damage: list[str]) -> dict:
        report = self.folder / "report.json"
        report.unlink(missing_ok=True)
        commands = ["source tools/gdb/acqrel_printers.py", "source tests/gdb/in_gdb.py", *before,
                    f"python report({str(report)!r}, {list(EXPECTED)}, {to_damage})"]
        run = subprocess.run(
            ["gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off",
             "-iex", "set may-call-functions off",
             *(f"--eval-command={command}" for command in commands), self.folder / "subject"],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=300)
        is_refused = re.search(r"ptrace: (Operation not permitted|Permission denied)", run.stdout)
        if is_refused and not os.environ.get("ACQREL_NO_SKIPS"):
            self.skipTest("ptrace is refused, so gdb cannot run a program")
        self.assertNotRegex(run.stdout, "Python Exception|Traceback")
        self.assertTrue(report.exists(), run.stdout)
        self.assertNotIn("Python Exception", report.read_text())
        found = json.loads(report.read_text())
        shown = found["shown"]
        shown["derived"] = re.sub(r"<acqrel::SpscQueue<.*>>", "<BASE>", shown["derived"])
        self.assertEqual(shown, EXPECTED)
        return found

    def check_live_and_core(self, compiler: str, flags: list[str], to_damage: list[str]) -> dict:
        with open("tests/gdb/subject.cc", encoding="utf-8") as source:
            self.assert_compiles(compiler, source.read(), "-g", *flags, "-o",
                                 self.folder / "subject")
        core = self.folder / "core"
        live = self.gdb(["break stop_here", "run", f"gcore {core}"], to_damage)
        self.gdb([f"core-file {core}"], [])
        return live

    def test_optimised_clang(self) -> None:
        self.check_live_and_core(CLANG, ["-O2", "-DACQREL_BACKEND_ASM"], [])

    def test_gcc_and_damage(self) -> None:
        found = self.check_live_and_core("g++", ["-O0"], TO_DAMAGE)

        self.assertRegex(found["bounded"], r"= \{11, 12, 13, 14, 15\.\.\.\}$")
        self.assertLess(found["bounded_reads"], 30)

        for name in TO_DAMAGE:
            title = EXPECTED[name].split(":")[0]
            with self.subTest(name):
                for text in found["uninitialised"][name]:
                    self.assertRegex(text, f"^{title}: <[^<>]*uninitialised[^<>]*>$")
                for text in found["damaged"][name]:
                    self.assertRegex(text, f"^{title}: .{{1,200}}$")
                self.assertIn("damaged", "".join(found["damaged"][name]))
        self.assertIn("bad link", "".join(found["damaged"]["stack"]))
        self.assertRegex(found["looped"], r"99, 100, <[^<>]*bad link>\}$")


if __name__ == "__main__":
    unittest.main()
