"""What the rules cannot follow or classify is a failure, which names it and its source line."""

import functools
import unittest
from pathlib import Path

from asm_golden.decode import classify
from asm_golden.instructions import Effect
from asm_golden.listing import parse_line, read_listing
from asm_golden.probe import probes_of
from asm_golden.rules import broken_rules
from asm_golden.selector import fences_at

ARM = [f"{cpu}_{cc}" for cpu in ["armv8", "neoverse_n1"] for cc in ["gcc", "clang"]]
X86 = ["x86_64_gcc", "x86_64_clang"]
UNLOCKS = "after:update,release"
A_LINE = r"hidden\.cc:\d+"


@functools.cache
def probes_in(probes, build, follow):
    listing = read_listing(Path(f"asm_golden/{probes}.listings/{build}.txt"))
    return probes_of(listing, build.rpartition("_")[0], list(follow), [], {})


def message(function, rule, build, follow=(), probes="hidden"):
    return "".join(broken_rules({function: [rule]}, probes_in(probes, build, tuple(follow))))


class Case(unittest.TestCase):
    def expect(self, function, rule, pattern, builds=ARM + X86, **options):
        """With no pattern, it must pass."""
        for build in builds:
            with self.subTest(function=function, rule=rule, build=build):
                self.assertRegex(message(function, rule, build, **options), pattern or "^$")


class Calls(Case):
    def test_a_function_of_another_file_fails_each_rule_that_it_could_break(self):
        unseen = rf"elsewhere' at {A_LINE}: its code is in another file\n.*\"-elsewhere\""
        for rule in ["no_fence", "no:fence", "only:fence@lock", "count:fence=0", UNLOCKS]:
            self.expect("call_after_lock", rule, unseen)
            self.expect("call_after_lock", rule, None, follow=["-elsewhere"])
        for rule in [UNLOCKS, "before:update,release", "as_written", "only_calls:elsewhere"]:
            self.expect("call_under_lock", rule, None)

    def test_a_function_that_is_seen_is_still_a_call(self):
        self.expect("namesake", "no_rmw", A_LINE)
        self.expect("namesake", "no_call", "call wake_sleepers")
        self.expect("namesake", "has_rmw", "a read-modify-write")

    def test_a_throw_leaves_as_a_return_does(self):
        self.expect("throw_under_lock", UNLOCKS, "__cxa_throw\n +and the exception leaves")
        self.expect("throw_past_a_handler", UNLOCKS, "and the exception leaves")
        self.expect("throw_under_guard", UNLOCKS, None)

    def test_another_file_may_replace_a_weak_function(self):
        self.expect("call_weak", "no_rmw", "its code is in another file")

    def test_paths_that_cannot_be_traced(self):
        for rule in [UNLOCKS, "max_instructions:99", "fast_path:no_fence"]:
            for function in ["computed_goto", "known_labels"]:
                self.expect(function, rule, r"'(br|jmp) .* at hidden\.cc:", follow=["-indirect"])
        self.expect("long_jump", UNLOCKS, rf"{A_LINE}: it can return twice")
        self.expect("recursion", "between:release,load,store", rf"{A_LINE}: it recurses")
        self.expect("recursion", "before:load,release", None)
        self.expect("recursion", "no_rmw", None)

    def test_the_tables_of_a_constructor_and_of_a_switch_are_no_mystery(self):
        self.expect("construct", UNLOCKS, None)
        self.expect("switch_and_tail_call", "before:update,store", None, follow=["-indirect"])

    def test_a_part_that_was_split_off(self):
        self.expect("throw_under_guard", UNLOCKS, "only code that the rules can follow",
                    ["x86_64_gcc"], probes="split")

    def test_an_operation_that_is_not_inlined_keeps_its_order_and_its_place(self):
        options = {"builds": ["armv8_gcc", "x86_64_gcc"], "probes": "not_inlined",
                   "follow": ["-elsewhere"]}
        self.expect("call_under_lock", "only:update@lock,update@unlock", None, **options)
        self.expect("call_under_lock", "no:release@unlock", A_LINE, **options)
        self.expect("call_under_lock", "as_written", None, **options)

    def test_the_compilers_helpers(self):
        self.expect("wide_load", "no_rmw", rf"__atomic_load.* at {A_LINE}|ldaxp", X86 + ARM[:2])
        self.expect("copy", "no_store", "call memcpy")
        self.expect("copy", "fast_path:no_store", "call memcpy")
        self.expect("copy", "no_rmw", None)
        outline = {"builds": ARM[:2], "probes": "outlined"}
        for rule in ["no_rmw", "fast_path:no_rmw", "no_call"]:
            self.expect("call_after_lock" if rule == "no_call" else "never_unlocked", rule,
                        "swpal|__aarch64_swp8", **outline)
        self.expect("call_under_lock", UNLOCKS, None, **outline)
        self.expect("call_under_lock", "as_written", None, **outline)
        self.expect("never_unlocked", "has:update", None, **outline)
        self.expect("never_unlocked", "has:swpal", "expected: swpal", **outline)


class Selectors(Case):
    def test_an_exclusive_pair_is_one_update(self):
        self.expect("release_fence_update", "between:release,full_fence,update", None)
        self.expect("never_unlocked", UNLOCKS, "a path with no release")

    def test_a_broken_sequence_shows_its_path(self):
        self.expect("call_after_lock", "between:update,full_fence,release",
                    rf"no full_fence:\n +{A_LINE} +ldaxr (.*\n)+ +{A_LINE} +stlr .*$", ARM[:2])

    def test_a_store_is_one_however_it_is_made(self):
        self.expect("seq_cst_store", "no_store", A_LINE)

    def test_an_atomic_on_the_stack_is_still_one(self):
        self.expect("update_on_stack", "no_rmw", A_LINE)

    def test_a_mnemonic_holds_for_its_own_architecture(self):
        self.expect("seq_cst_store", "has:stlr", None)
        self.expect("seq_cst_store", "no:dmb,xchg", None, ARM)
        self.expect("seq_cst_store", "no:dmb,xchg", rf"no xchg, such as that at {A_LINE}", X86)
        self.expect("release_fence_update", "no:dmb,xchg", "no dmb", ARM)
        self.expect("release_fence_update", "between:stlr,dmb ish,update", None)
        self.expect("namesake", "has:stlr", "expected: stlr", ARM)
        self.expect("wide_update", "no:cas,casal,stlxr", A_LINE, ARM)
        self.expect("seq_cst_store", "no:update@misspelt", "forbids nothing")
        with self.assertRaisesRegex(ValueError, "unknown kind 'stlrr'"):
            message("seq_cst_store", "no:stlrr", X86[0])


class Classes(unittest.TestCase):
    def effects(self, architecture, texts):
        steps = classify(architecture, [parse_line(text, 0) for text in texts])
        return {text: step.effect for text, step in zip(texts, steps)}

    def expect(self, architecture, effect, texts):
        self.assertEqual(self.effects(architecture, texts), dict.fromkeys(texts, effect))

    def test_every_update_of_aarch64(self):
        operations = ["add", "clr", "eor", "set", "smax", "smin", "umax", "umin"]
        orders, sizes = ["", "a", "l", "al"], ["", "b", "h"]
        names = [name + order + size for order in orders for size in sizes
                 for name in ["swp", "cas", *("ld" + name for name in operations)]]
        names += [name + order for order in orders for name in [
            "casp", "swpp", "ldclrp", "ldsetp", "rcwcas", "rcwscasp", "rcwswpp", "rcwclr",
            "rcwssetp", "ldfadd", "ldbfmaxnm"]]
        names += [f"st{name}{order}{size}" for name in operations for order in ["", "l"]
                  for size in sizes]
        names += [name + size for name in ["ldxr", "ldaxr", "stxr", "stlxr"] for size in sizes]
        names += ["ldxp", "ldaxp", "stxp", "stlxp"]
        for base in ["x2", "sp"]:
            self.expect("aarch64", Effect.RMW, [f"{name} x0, x1, [{base}]" for name in names])

    def test_every_update_of_x86_64(self):
        names = ["xchg", "xacquire xchg", "cmpbexadd", "cmpnzxadd", "aadd", "aand", "aor", "axor",
                 "cs lock add", "xrelease lock sub", *(f"lock {name}" for name in [
                     "adc", "add", "and", "btc", "btr", "bts", "cmpxchg", "cmpxchg8b", "cmpxchg16b",
                     "dec", "inc", "neg", "not", "or", "sbb", "sub", "xadd", "xor"])]
        for base in ["rdi", "rsp+0x8"]:
            self.expect("x86_64", Effect.RMW, [f"{name} QWORD PTR [{base}],rax" for name in names])

    def test_what_is_not_described_is_unknown(self):
        self.expect("x86_64", Effect.UNKNOWN, [
            "(bad)", ".byte 0xf0", "lock", "xbegin 10", "xend", "iretq", "maskmovdqu xmm0,xmm1",
            "movdir64b rax,[rdi]", "fxsave [rdi]", "movabs ds:0x10,rax", "wbinvd"])
        self.expect("aarch64", Effect.UNKNOWN, [
            ".inst 0x19e08041", ".word 0x0", "ld64b x0, [x8]", "st64bv x1, x2, [x0]", "dc zva, x0",
            "cpyp [x0]!, [x1]!, x2!", "setp [x0]!, x1!, x2", "tstart x0", "tcommit", "eret"])

    def test_a_barrier_that_does_not_reach_other_cores_is_no_full_fence(self):
        full = [text for text in ["dmb ish", "dsb sy", "dmb osh", "dmb nsh", "dmb ld", "dmb st",
                                  "dmb oshst", "dsb ishld"]
                if "full_fence" in fences_at(classify("aarch64", [parse_line(text, 0)]), 0)]
        self.assertEqual(full, ["dmb ish", "dsb sy", "dmb osh"])


if __name__ == "__main__":
    unittest.main()
