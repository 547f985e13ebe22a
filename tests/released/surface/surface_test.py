"""Every fact in facts.txt still holds. The compiler checks them, and builds nothing."""

import re
import unittest
from pathlib import Path

from tests.compile.compiler import CLANG, CompilerTest

FOLDER = Path("tests/released/surface")
CALL = re.compile(r"(?P<nodiscard>\[\[nodiscard\]\] )?(?P<static>static )?(?P<result>.+?) "
                  r"(?P<name>operator\S+|\w+)\((?P<parameters>.*)\)(?P<const> const)?"
                  r"(?P<noexcept> noexcept)?(?P<exact> exact)?;")


def expand(word):
    """A<{B,C}> stands for A<B> and A<C>."""
    match = re.fullmatch(r"(.*){(.*)}(.*)", word)
    return [match[1] + part + match[3] for part in match[2].split(",")] if match else [word]


def facts(text):
    """Each type, with each fact that is stated of it."""
    for block in re.sub(r"^#.*\n", "", text, flags=re.MULTILINE).strip().split("\n\n"):
        lines = block.splitlines()
        words = " ".join(line for line in lines if not line.startswith(" ")).split()
        for self_type in (name for word in words for name in expand(word)):
            yield from ((self_type, line.strip()) for line in lines if line.startswith(" "))


def check_of_call(call):
    name, parameters, const = call["name"], call["parameters"], call["const"] or ""
    arguments = ", ".join(f"given<{type}>()" for type in filter(None, parameters.split(", ")))
    owner = "Self::" if call["static"] else f"given<{const} Self&>()."
    use = f"{owner}{name}({arguments})"
    code = f"static_assert(std::is_same_v<decltype({use}), {call['result']}>);"
    if call["noexcept"]:
        code += f"static_assert(noexcept({use}));"
    if call["exact"]:
        pointer = f"{call['result']} ({'' if call['static'] else 'Self::'}*)({parameters}){const}"
        code += f"static_assert(sizeof(static_cast<{pointer}>(&Self::{name})) != 0);"
    if not call["nodiscard"]:
        # Clang warns even in a template that is never used, which instantiates no call.
        code += f"template <int> void discard() {{ {use}; }}"
    return code


def check_of(fact):
    if call := CALL.fullmatch(fact):
        return check_of_call(call)
    if fact.startswith("&"):
        return "".join(f"static_assert(sizeof(&Self::{name[1:]}) != 0);" for name in fact.split())
    return f"static_assert({fact});"


class Surface(CompilerTest):
    def broken(self, pairs):
        """Those that do not hold, and what the compiler said."""
        source = (FOLDER / "names.h").read_text() + '#line 1 "fact"\n'
        for number, (self_type, fact) in enumerate(pairs):
            source += (f"namespace acqrel::surface::n{number} {{ using Self = {self_type}; "
                       f"{check_of(fact)} }}\n")
        run = self.compile(CLANG, source, "-fsyntax-only", "-Werror=unused-result",
                           "-ferror-limit=0")
        lines = re.findall(r"^fact:(\d+):\d+: (?:error|note: in instantiation)", run.stderr, re.M)
        self.assertEqual(run.returncode != 0, bool(lines), run.stderr)
        return [pairs[line - 1] for line in sorted(set(map(int, lines)))], run.stderr

    def test_each_fact_holds_and_each_kind_of_false_one_would_show(self):
        false = [("Spsc", "Self::Producer producer();"),
                 ("Spsc", "[[nodiscard]] Self::Producer producer() noexcept;"),
                 ("Spsc", "[[nodiscard]] Self::Producer producer() const;"),
                 ("Spsc", "int capacity() const;"),
                 ("Spsc::Consumer", "Result<void> release(int) exact;"),
                 ("Spsc::Consumer", "&pop"),
                 ("Spsc::Consumer", "std::is_copy_constructible_v<Self>")]
        pinned = list(facts((FOLDER / "facts.txt").read_text()))
        self.assertGreater(len(pinned), 2000)
        broken, errors = self.broken(false + pinned)
        self.assertEqual(broken[:len(false)], false)
        if lost := broken[len(false):]:
            self.fail("\n".join(["These were released, and no longer hold:",
                                 *(f"  {self_type}: {fact}" for self_type, fact in lost),
                                 errors[-4000:]]))

    def test_each_macro_still_chooses_its_backend(self):
        for backend, flags in [("Std", []), ("Builtin", ["-DACQREL_BACKEND_BUILTIN"]),
                               ("Asm", ["-DACQREL_BACKEND_ASM"])]:
            self.assert_compiles(CLANG, f"""
                #include <type_traits>
                #include "acqrel/arch/default_backend.h"
                using namespace acqrel::arch;
                static_assert(std::is_same_v<DefaultBackend, {backend}Backend>);
                """, "-fsyntax-only", *flags)

    def test_the_portable_macro_leaves_out_the_assembly(self):
        self.assert_compiles(CLANG, """
            #include "acqrel/arch/asm_backend.h"
            static_assert(!acqrel::arch::kHasAsmBackend);
            """, "-fsyntax-only", "-DACQREL_PORTABLE")

    def test_the_boost_macro_chooses_boosts_asio(self):
        # This lists the headers, whether or not they are installed.
        run = self.compile(CLANG, '#include "acqrel/queue/asio.h"', "-M", "-MG", "-nostdinc",
                           "-DACQREL_BOOST_ASIO")
        self.assertIn("boost/asio/", run.stdout)

    def test_the_barriers_of_this_cpu_are_there(self):
        self.assert_compiles(CLANG, """
            #include "acqrel/arch/cpu.h"
            using namespace acqrel::arch;
            #if defined(__x86_64__)
            void (*barriers[])() noexcept = {mfence, lfence, sfence};
            #else
            void (*barriers[])() noexcept = {dmb_ish, dmb_ishld, dmb_ishst};
            #endif
            """, "-fsyntax-only")

    def test_the_header_that_needs_libatomic_ops_is_there(self):
        self.assertIn("acqrel/arch/atomic_ops_backend.h", self.public_headers())


if __name__ == "__main__":
    unittest.main()
