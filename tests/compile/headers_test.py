"""The public headers, under the flags that strict users build with."""

import re
import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import CompilerTest

GCC, CLANG = ["g++"], ["clang++-19", "-stdlib=libc++", "-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES"]
LEAN = ["-fno-exceptions", "-fno-rtti"]


class Headers(CompilerTest):
    def test_each_compiles_alone(self):
        for header in self.public_headers():
            # Asio itself needs more from a program that has no exceptions.
            for compiler, *flags in [GCC, CLANG + ([] if "asio" in header else LEAN)]:
                with self.subTest(header=header, compiler=compiler):
                    self.assert_compiles(compiler, f'#include "{header}"', *flags, "-fsyntax-only")

    def test_every_structure_builds_and_runs(self):
        source = Path("tests/compile/everything.cc").read_text()
        for compiler, *flags in [GCC + ["-O2"], CLANG + LEAN, CLANG + ["-c"],
                                 GCC + LEAN + ["-fsanitize=thread", "-c"]]:
            with self.subTest(compiler=compiler, flags=flags):
                self.assert_compiles(compiler, source, *flags, "-o", self.folder / "main")
                if "-c" not in flags:
                    self.assertEqual(subprocess.run([self.folder / "main"]).returncode, 0)

    def test_only_arch_names_atomics_or_an_architecture(self):
        for path in (self.root / "queue").rglob("*.h"):
            code = re.sub("//.*", "", path.read_text())
            self.assertNotRegex(code, r"std::atomic|__atomic|\basm\b|__x86_64__|__aarch64__", path)


if __name__ == "__main__":
    unittest.main()
