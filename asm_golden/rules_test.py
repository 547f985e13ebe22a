"""Shows that the rules and the goldens can fail."""

import contextlib
import io
import itertools
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from asm_golden import main
from asm_golden.bounds import BOUND_RULES, measure
from asm_golden.decode import classify
from asm_golden.golden_file import Golden, format_golden, parse_golden
from asm_golden.lengths import length_table
from asm_golden.listing import Line, Listing, Source, read_listing
from asm_golden.main import Job, check_all, examine, update
from asm_golden.mappings import check_mapping
from asm_golden.probe import probes_of
from asm_golden.rules import broken_rules

COMPILERS = ["gcc", "clang"]
ARM = [f"{cpu}_{cc}" for cpu in ["armv8", "neoverse_n1"] for cc in COMPILERS]
X86 = [f"x86_64_{cc}" for cc in COMPILERS]


def job(config, rules=None, golden="", probes="faulty"):
    return Job(f"asm_golden/{probes}.listings/{config}.txt", config.rpartition("_")[0],
               rules or {}, str(golden), "memory", "//asm_golden:update")


def check(one):
    return main.check(one).problems


def assemble(target, **functions):
    """Each function is instructions between semicolons. A branch names the number of one."""
    listing = Listing("gcc", "12", "x86_64" if target == "x86_64" else "aarch64")
    for name, text in functions.items():
        listing.bodies[name] = []
        listing.starts[name] = (name, 0)
        for place, row in enumerate(text.split("; ")):
            mnemonic, _, operands = row.partition(" ")
            operands, _, callee = operands.partition("@")
            listing.bodies[name].append(Line(mnemonic, operands, callee, place, callee=callee,
                                             reference=(callee, 0) if callee else None))
    listing.functions["f"] = listing.bodies["f"]
    return listing


def probe_of(listing, target, follow=(), fast_calls=()):
    (probe,) = probes_of(listing, target, follow, fast_calls, {})
    return probe


def problems(rule, probe, pattern="f"):
    return list(broken_rules({pattern: [rule]}, [probe]))


def probe_from(lines, target):
    listing = Listing("gcc", "12", "x86_64" if target == "x86_64" else "aarch64",
                      functions={"f": lines}, bodies={"f": lines})
    return probe_of(listing, target)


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

    def test_a_load_weakened_on_the_slow_path(self):
        self.assertEqual(self.caught("relaxed_loads"), {(c, rule) for c in ARM
                                                        for rule in ["has_acquire", "as_written"]})
        left_out = job("armv8_gcc", {"*__relaxed_loads": ["as_written"]})
        self.assertTrue(examine(left_out)[0])
        left_out.follow = ["-claim_slowly"]
        self.assertEqual(examine(left_out)[0], [])

    def test_a_wasteful_backend_breaks_each_bound_that_the_right_one_just_meets(self):
        for config in ARM + X86:
            own = job(config)
            probes = {probe.name: probe for probe in own.probes(read_listing(Path(own.listing)))}
            for call, name in itertools.product(["spsc_try_push", "spsc_try_pop"], BOUND_RULES):
                with self.subTest(config=config, call=call, rule=name):
                    right, wasteful = probes[f"{call}__right"], probes[f"{call}__wasteful"]
                    count = measure(name, right)
                    self.assertFalse(problems(f"{name}:{count}", right, "*"))
                    self.assertTrue(problems(f"{name}:{count - 1}", right, "*"))
                    self.assertTrue(problems(f"{name}:{count}", wasteful, "*"))


class Bounds(unittest.TestCase):
    def counts(self, target, fast_calls=(), **functions):
        probe = probe_of(assemble(target, **functions), target, ["*"], fast_calls)
        return measure("max_instructions", probe), measure("max_stores", probe)

    def test_what_only_leads_to_a_call_or_from_one_is_not_counted(self):
        text = "cbz x0, 3; stlr x1, [x0]; ret; str x1, [x2]; bl 0@slowly; str x1, [x3]; b 1"
        self.assertEqual(self.counts("armv8", f=text, slowly="ret"), (3, 1))

    def test_both_arms_of_a_branch_are_counted(self):
        text = "cbz x0, 3; str x1, [x2]; b 4; str x1, [x3]; stlr x1, [x0]; ret"
        self.assertEqual(self.counts("armv8", f=text), (6, 3))

    def test_a_return_that_misses_the_release_is_not_counted(self):
        text = "cbz x0, 3; stlr x1, [x0]; ret; str x1, [x2]; ret"
        self.assertEqual(self.counts("armv8", f=text), (3, 1))

    def test_a_path_passes_each_selector_that_it_is_given(self):
        text = "cbz x0, 2; b 4; ldar x1, [x0]; cbz x1, 6; stlr x1, [x0]; ret; ret"
        probe = probe_of(assemble("armv8", f=text), "armv8")
        self.assertEqual(probe.straightest_way(), [0, 1, 4, 5])
        probe.through = "acquire,release"
        self.assertEqual(probe.straightest_way(), [0, 2, 3, 4, 5])
        self.assertEqual(measure("max_instructions", probe), 5)

    def test_stores_to_the_stack_count_and_an_exclusive_pair_is_one(self):
        text = ("stp x29, x30, [sp, #-16]!; ldxr x1, [x0]; stxr w2, x1, [x0]; cbnz w2, 1; "
                "ldp x29, x30, [sp], #16; ret")
        self.assertEqual(self.counts("armv8", f=text), (6, 2))
        text = ("push rbx; mov QWORD PTR [rsp],rax; cmp QWORD PTR [rsp],rax; "
                "add QWORD PTR [rdi],0x1; mov rax,QWORD PTR [rdi]; pop rbx; ret")
        self.assertEqual(self.counts("x86_64", f=text), (7, 3))

    def test_a_fast_call_is_counted_with_its_code(self):
        functions = {"f": "bl 0@put; ret", "put": "stlr x1, [x0]; ret"}
        self.assertEqual(self.counts("armv8", ["put"], **functions), (4, 1))

    def test_a_function_that_always_calls_breaks_any_bound(self):
        probe = probe_of(assemble("armv8", f="b 0@put", put="ret"), "armv8", ["*"])
        for rule in ["max_instructions:99", "max_stores:99", "fast_path:no_fence"]:
            self.assertIn("expected: a fast path", problems(rule, probe)[0])

    def test_a_way_that_fails_does_not_stand_in_for_the_fast_path(self):
        functions = {"f": "cbz x0, 2; bl 0@put; ret", "put": "stlr x1, [x0]; ret"}
        self.assertEqual(self.counts("armv8", **functions), (None, None))
        probe = probe_of(assemble("armv8", f="ret"), "armv8")
        self.assertFalse(problems("max_stores:0", probe))
        probe.through = "release"
        self.assertTrue(problems("max_stores:0", probe))

    def test_a_target_can_have_its_own_number(self):
        probe = probe_of(assemble("armv8", f="stlr x1, [x0]; ret"), "armv8")
        self.assertFalse(problems("max_instructions:1,armv8=2", probe))
        self.assertIn("at most 1, and not 2", problems("max_instructions:1,x86_64=2", probe)[0])

    def test_a_rule_on_the_fast_path_alone(self):
        listing = assemble("armv8", f="cbz x0, 2; ret; b 0@slowly", slowly="dmb ish; ret")
        probe = probe_of(listing, "armv8", ["*"])
        self.assertTrue(problems("no_fence", probe))
        self.assertFalse(problems("fast_path:no_fence", probe))
        probe = probe_of(listing, "armv8", fast_calls=["slowly"])
        self.assertTrue(problems("fast_path:no_fence", probe))

    def test_a_sequence_on_the_fast_path_alone(self):
        text = "cbz x0, 4; ldar x1, [x0]; stlr x1, [x0]; ret; bl 0@slowly; b 2"
        probe = probe_of(assemble("armv8", f=text), "armv8")
        self.assertTrue(problems("before:acquire,release", probe))
        self.assertFalse(problems("fast_path:before:acquire,release", probe))
        self.assertTrue(problems("fast_path:before:release,acquire", probe))

    def test_the_table_of_lengths(self):
        listing = assemble("armv8", f="stlr x1, [x0]; ret")
        listing.sizes["f"] = 8
        table = length_table({"armv8_gcc": [probe_of(listing, "armv8")]})
        self.assertEqual(table.splitlines()[1].split(), ["f", "2/1/8"])

    def test_mistakes_in_the_build_file(self):
        probe = probe_of(assemble("armv8", f="ret"), "armv8")
        for rule in ["max_stores", "max_stores:-1", "max_stores:arm=1", "max_stores:1,2",
                     "max_bytes:x86_64=9", "fast_path:no_fense"]:
            with self.subTest(rule), self.assertRaises(ValueError):
                problems(rule, probe)


class Following(unittest.TestCase):
    LISTING = assemble("armv8", f="str x1, [x0]; bl 0@slowly; ret",
                       slowly="cbz x0, 2; bl 0@slowly; b 0@wake", wake="stlr x1, [x0]; ret")

    def broken(self, rule, *follow):
        return problems(rule, probe_of(self.LISTING, "armv8", follow))

    def test_a_rule_sees_what_is_followed_and_what_that_calls(self):
        self.assertTrue(self.broken("has_release"))
        self.assertTrue(self.broken("has_release", "wake"))
        self.assertFalse(self.broken("has_release", "slowly"))
        self.assertTrue(self.broken("has_release", "slowly", "-wake"))

    def test_a_sequence_runs_through_calls_and_tail_calls(self):
        self.assertFalse(self.broken("before:store,release", "slowly"))
        self.assertTrue(self.broken("before:release,store", "slowly"))

    def test_a_call_that_recurses_or_is_not_followed_stays_a_call(self):
        self.assertTrue(self.broken("no_call", "*"))
        self.assertFalse(self.broken("only_calls:slowly", "*"))
        self.assertTrue(self.broken("only_calls:slowly", "*", "-wake"))


class Mappings(unittest.TestCase):
    def test_no_arm_probe_passes_for_another_order_or_width(self):
        for config in ARM:
            functions = read_listing(Path(job(config, probes="atomics").listing)).functions
            for name, lines in functions.items():
                for right, wrong in [("__relaxed__", "__seq_cst__"),
                                     ("__seq_cst__u", "__relaxed__u"),
                                     ("__u8__", "__u16__"), ("__u64__", "__u32__")]:
                    if right in name:
                        code = classify("aarch64", lines)
                        self.assertTrue(check_mapping(name.replace(right, wrong), code,
                                                      job(config).target), f"{config} {name}")

    def test_an_acquire_into_the_zero_register(self):
        for register, is_wrong in [("x2", False), ("xzr", True)]:
            code = classify("aarch64", [Line("swpa", f"x1, {register}, [x0]")])
            problem = check_mapping("exchange_void__acquire__u64__asm", code, "neoverse_n1")
            self.assertEqual(bool(problem), is_wrong)

    def test_a_spill_inside_an_exclusive_pair(self):
        code = classify("aarch64", [Line("ldxr", "x2, [x0]"), Line("str", "x2, [sp, #8]"),
                                    Line("stxr", "w3, x1, [x0]")])
        self.assertTrue(check_mapping("exchange__relaxed__u64__asm", code, "armv8"))


class Rules(unittest.TestCase):
    STORE = Line("mov", "QWORD PTR [rdi],rax")
    CALL = Line("call", "0", "wake", callee="wake")

    def broken(self, rule, *lines, pattern="f"):
        return problems(rule, probe_from(list(lines), "x86_64"), pattern)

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
        return problems(rule, probe_from(lines, "armv8"))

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

    def test_a_kind_is_confined_to_some_places(self):
        self.assertFalse(self.broken("only:fence@f2"))
        self.assertTrue(self.broken("only:fence@f1"))
        self.assertTrue(self.broken("only:store@f0"))
        self.assertFalse(self.broken("only:store@f0,store@f3,update@f1"))

    def test_mistakes_in_the_build_file(self):
        for rule in ["has:aquire", "only:fence", "between:load,store", "count:load"]:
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

    def test_assembly_is_shown_once(self):
        golden = Golden("gcc 12", {"pop": "  stlr\n  ret", "push": "  stlr\n  ret"})
        self.assertIn("\npush: = pop\n", format_golden(golden))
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

    def test_bounds_for_another_compiler_are_skipped_but_not_the_other_rules(self):
        bounded = job("armv8_gcc", {"*__right": ["max_stores:0", "no_call"]})
        self.assertEqual(len(check(bounded)), 4)
        bounded.bounds_for = [examine(bounded)[1].compiler]
        self.assertEqual(len(check(bounded)), 4)
        self.assertNotIn("SKIPPED", self.output.getvalue())
        bounded.bounds_for = ["gcc 1"]
        self.assertEqual(len(check(bounded)), 2)
        self.assertIn("SKIPPED", self.warnings.read_text())

    def test_a_test_in_which_nothing_ran_does_not_pass(self):
        self.path.write_text("# gcc 1\nother: nop\n")
        self.assertIn("Nothing was checked", check_all([self.job])[0])
        self.job.rules = {"*__right": ["no_fence"]}
        self.assertEqual(check_all([self.job]), [])
        self.job.rules = {"*__right": ["no:xchg"]}
        with self.assertRaisesRegex(ValueError, "would never run"):
            check_all([self.job])

    def test_accesses_have_their_orders_and_no_registers(self):
        self.job.keep, self.job.pin_whole = "accesses", ["*pop__right"]
        golden = examine(self.job)[1]
        self.assertEqual(parse_golden(format_golden(golden)), golden)
        push = golden.bodies["spsc_try_push__right"]
        self.assertRegex(push, r"\n  stlr +; release store: spsc/ring.h publish\n")
        self.assertNotRegex(push, r"\bx\d")
        self.assertRegex(golden.bodies["spsc_try_pop__right"], r"stlr +x\d")

    def test_an_old_clang_is_skipped_by_name(self):
        gcc, clang = (job(f"armv8_{name}", {"*": ["has_release"]}) for name in COMPILERS)
        found = read_listing(Path(clang.listing))
        clang.oldest_clang = int(found.major)
        self.assertIn("breaks has_release", check(clang)[0])
        gcc.oldest_clang = clang.oldest_clang = 99
        self.assertIn("breaks has_release", check(gcc)[0])
        self.assertEqual(check(clang), [])
        self.assertIn(f"needs clang 99 or later, and this is clang {found.version}",
                      self.warnings.read_text())
        with mock.patch.dict(os.environ, ACQREL_NO_SKIPS="1"):
            self.assertIn("SKIPPED", check(clang)[0])

    def test_only_what_is_pinned_goes_into_a_golden(self):
        self.job.pin = ["*push__right"]
        self.assertEqual(list(examine(self.job)[1].bodies), ["spsc_try_push__right"])
        self.job.pin = ["typo"]
        with self.assertRaisesRegex(ValueError, "typo"):
            examine(self.job)

    def test_update_cannot_bless_a_broken_rule(self):
        broken = job("armv8_clang", {"*": ["has_release"]}, self.folder / "other.txt")
        self.assertTrue(update([self.job, broken], self.folder))
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
