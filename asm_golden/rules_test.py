"""Shows that the rules and the goldens can fail."""

import contextlib
import io
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from asm_golden.golden_file import format_golden, parse_golden
from asm_golden.instructions import decode
from asm_golden.listing import Line, Source, read_listing
from asm_golden.main import Job, check, examine, update
from asm_golden.mappings import check_mapping
from asm_golden.rules import broken_rules

COMPILERS = ["gcc", "clang"]
ARM = [f"{cpu}_{cc}" for cpu in ["armv8", "neoverse_n1"] for cc in COMPILERS]
X86 = [f"x86_64_{cc}" for cc in COMPILERS]


def job(config, rules=None, golden="", probes="faulty"):
    return Job(f"asm_golden/{probes}.listings/{config}.txt", config.rpartition("_")[0],
               rules or {}, str(golden), "memory", "//asm_golden:update")


class FaultyQueues(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.result = subprocess.run(["asm_golden/faulty.sh"], capture_output=True, text=True)

    def caught(self, fault):
        pattern = rf"(\w+): spsc_try_push__{fault} breaks (\w+)\n +expected: .+\n +found: .+"
        return set(re.findall(pattern, self.result.stdout))

    def test_the_test_fails_but_not_for_the_right_queue(self):
        self.assertEqual(self.result.returncode, 1)
        self.assertNotIn("__right", self.result.stdout)

    def test_a_store_weakened_to_relaxed(self):
        self.assertEqual(self.caught("weakened"), {(c, rule) for c in ARM
                                                   for rule in ["has_release", "as_written"]})

    def test_volatile_indices_show_only_on_arm(self):
        self.assertEqual(self.caught("volatile_indices"),
                         {(c, rule) for c in ARM
                          for rule in ["has_acquire", "has_release", "as_written"]})
        for config in X86:
            bodies = examine(job(config))[1].bodies
            self.assertEqual(set(bodies["spsc_try_push__volatile_indices"].split("; ")),
                             set(bodies["spsc_try_push__right"].split("; ")))

    def test_a_needless_seq_cst(self):
        self.assertEqual(self.caught("needless_seq_cst"), {(config, "no_rmw") for config in X86})


class Mappings(unittest.TestCase):
    def test_no_arm_probe_passes_for_another_order_or_width(self):
        for config in ARM:
            functions = read_listing(Path(job(config, probes="atomics").listing)).functions
            for name, lines in functions.items():
                for right, wrong in [("__relaxed__", "__seq_cst__"),
                                     ("__seq_cst__u", "__relaxed__u"),
                                     ("__u8__", "__u16__"), ("__u64__", "__u32__")]:
                    if right in name:
                        self.assertTrue(check_mapping(name.replace(right, wrong),
                                                      decode("aarch64", lines), job(config).target),
                                        f"{config} {name}")

    def test_an_acquire_into_the_zero_register(self):
        for register, is_wrong in [("x2", False), ("xzr", True)]:
            code = decode("aarch64", [Line("swpa", f"x1, {register}, [x0]")])
            problem = check_mapping("exchange_void__acquire__u64__asm", code, "neoverse_n1")
            self.assertEqual(bool(problem), is_wrong)

    def test_a_spill_inside_an_exclusive_pair(self):
        code = decode("aarch64", [Line("ldxr", "x2, [x0]"), Line("str", "x2, [sp, #8]"),
                                  Line("stxr", "w3, x1, [x0]")])
        self.assertTrue(check_mapping("exchange__relaxed__u64__asm", code, "armv8"))


class Rules(unittest.TestCase):
    STORE = Line("mov", "QWORD PTR [rdi],rax")
    CALL = Line("call", "0", "wake")

    def broken(self, rule, *lines, pattern="f"):
        return broken_rules({pattern: [rule]}, {"f": decode("x86_64", list(lines))}, "x86_64")

    def test_a_cold_call_is_named_and_behind_a_branch(self):
        self.assertFalse(self.broken("cold_calls:wake", self.STORE, Line("jne", ""), self.CALL))
        self.assertTrue(self.broken("cold_calls:wake", self.STORE, self.CALL))
        self.assertTrue(self.broken("cold_calls:other", self.CALL))
        self.assertTrue(self.broken("only_calls:other", self.CALL))
        self.assertFalse(self.broken("only_calls:wake", self.STORE, self.CALL))

    def test_each_simple_rule(self):
        self.assertTrue(self.broken("no_call", self.CALL))
        self.assertTrue(self.broken("no_store", self.STORE))
        self.assertTrue(self.broken("no_full_fence", Line("mfence", "")))
        self.assertTrue(self.broken("has_rmw", self.STORE))
        self.assertTrue(self.broken("has_prefetch", self.STORE))
        self.assertTrue(self.broken("no_fence", Line("lock or", "QWORD PTR [rsp],0x0")))

    def test_mistakes_in_the_build_file(self):
        self.assertIn("matches", self.broken("no_call", pattern="typo")[0])
        with self.assertRaisesRegex(ValueError, "unknown rule 'no_cal'"):
            self.broken("no_cal")


class Sequences(unittest.TestCase):
    """A store, a fence that one branch can pass by, and a release."""

    def broken(self, rule, branch_to="c"):
        text = [("str", "x1, [x0]"), ("cbz", f"x2, {branch_to}"), ("dmb", "ish"),
                ("stlr", "x1, [x3]"), ("ret", "")]
        lines = [Line(*row, address=4 * place, source=Source(file="f.h", function=f"f{place}"))
                 for place, row in enumerate(text)]
        return broken_rules({"f": [rule]}, {"f": decode("aarch64", lines)}, "armv8")

    def test_a_rule_holds_on_every_path(self):
        self.assertTrue(self.broken("between:store@f0,release_fence,release"))
        self.assertFalse(self.broken("between:store@f0,release_fence,release", "8"))
        self.assertFalse(self.broken("after:store@f0,release"))
        self.assertTrue(self.broken("after:store@f0,release", "10"))
        self.assertFalse(self.broken("before:store@f0,release"))
        self.assertTrue(self.broken("before:release,store@f0"))

    def test_a_selector_must_match(self):
        self.assertTrue(self.broken("before:acquire,release"))
        self.assertFalse(self.broken("has:release@f.h"))
        self.assertTrue(self.broken("has:release@f0"))
        self.assertFalse(self.broken("count:release=1"))
        self.assertTrue(self.broken("count:release=2"))

    def test_mistakes_in_the_build_file(self):
        for rule in ["has:aquire", "between:load,store", "count:load"]:
            with self.assertRaises(ValueError):
                self.broken(rule)


class Goldens(unittest.TestCase):
    def setUp(self):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.output = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        self.warnings = self.folder / "warnings"
        stack.enter_context(mock.patch.dict(os.environ, ACQREL_NO_SKIPS="",
                                            TEST_WARNINGS_OUTPUT_FILE=str(self.warnings)))
        self.path = self.folder / "golden.txt"
        self.job = job("armv8_gcc", golden=self.path)

    def test_folding_loses_nothing(self):
        for config in ARM + X86:
            golden = examine(job(config, probes="atomics"))[1]
            self.assertEqual(parse_golden(format_golden(golden)), golden)

    def test_a_difference_names_the_function_and_both_sides(self):
        self.assertIn("cannot read", check(self.job)[0])
        update([self.job], self.folder)
        self.assertEqual(check(self.job), [])
        self.path.write_text(self.path.read_text().replace("stlr", "oops"))
        self.assertRegex(check(self.job)[0], r"spsc_\w+ differs.*\n.*expected:.*oops.*\n.*stlr")

    def test_a_fast_path_is_assembly_with_its_orders_marked(self):
        self.job.keep = "fast_path"
        update([self.job], self.folder)
        self.assertEqual(check(self.job), [])
        text = self.path.read_text()
        self.assertRegex(text, r"stlr +x\d+, \[x\d+\] +; release store: spsc/ring.h publish\n")
        self.path.write_text(text.replace("stlr", "oops"))
        self.assertRegex(check(self.job)[0], r"(?s)differs.*\n- +oops .*\n\+ +stlr ")

    def test_another_compiler_skips_the_golden_but_not_the_rules(self):
        self.path.write_text("# gcc 1\nother: nop\n")
        self.assertEqual(check(self.job), [])
        self.assertIn("SKIPPED", self.output.getvalue())
        self.assertIn("SKIPPED", self.warnings.read_text())
        with mock.patch.dict(os.environ, ACQREL_NO_SKIPS="1"):
            self.assertIn("SKIPPED", check(self.job)[0])
        self.assertTrue(check(job("armv8_gcc", {"*": ["has_release"]}, self.path)))

    def test_update_cannot_bless_a_broken_rule(self):
        broken = job("armv8_clang", {"*": ["has_release"]}, self.folder / "other.txt")
        self.assertTrue(update([self.job, broken], self.folder))
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
