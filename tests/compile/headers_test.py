"""The public headers, under the flags that strict users build with."""

import re
import shutil
import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import CLANG, CompilerTest

GCC, LIBCXX = ["g++"], [CLANG, "-stdlib=libc++", "-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES"]
LEAN = ["-fno-exceptions", "-fno-rtti"]


class Headers(CompilerTest):
    def test_each_compiles_alone(self):
        """environments_test.py does the same with GCC, where Asio's own headers compile too."""
        compiler, *flags = LIBCXX + LEAN
        for header in self.public_headers():
            if "asio" not in header:
                with self.subTest(header):
                    self.assert_compiles(compiler, f'#include "{header}"', *flags, "-fsyntax-only")

    def test_every_structure_builds_and_runs(self):
        source = Path("tests/compile/everything.cc").read_text()
        for compiler, *flags in [GCC + ["-O2"], LIBCXX + LEAN, LIBCXX + ["-c"],
                                 GCC + LEAN + ["-fsanitize=thread", "-c"]]:
            with self.subTest(compiler=compiler, flags=flags):
                self.assert_compiles(compiler, source, *flags, "-o", self.folder / "main")
                if "-c" not in flags:
                    self.assertEqual(subprocess.run([self.folder / "main"]).returncode, 0)

    def test_the_single_header_is_all_that_a_program_needs(self):
        shutil.rmtree(self.root)
        (self.folder / "acqrel.h").write_bytes(subprocess.check_output("tools/single-header"))
        source = '#include "acqrel.h"\n' * 2 + re.sub(
            '#include "acqrel/.*', "", Path("tests/compile/everything.cc").read_text())
        self.assert_compiles("g++", source, "-o", self.folder / "main")
        self.assertEqual(subprocess.run([self.folder / "main"]).returncode, 0)
        self.assert_compiles(CLANG, source, "--target=aarch64-linux-gnu", "-DACQREL_BACKEND_ASM",
                             "-fsyntax-only")

    def test_the_version_is_the_modules(self):
        version = re.search(r'^    version = "(.*)"', Path("MODULE.bazel").read_text(), re.M)[1]
        major, minor, patch = map(int, version.split("."))
        self.assert_compiles("g++", f"""
            #include "acqrel/queue/spsc_queue.h"
            static_assert(std::string_view(ACQREL_VERSION_STRING) == "{version}");
            static_assert(ACQREL_VERSION == {major * 10000 + minor * 100 + patch});
            """, "-fsyntax-only")

    def test_none_names_what_some_standard_libraries_lack(self):
        """conda-forge's GCC 11 was built against a C library without timespec_get()."""
        for path in self.root.rglob("*.h"):
            self.assertNotIn("std::timespec", path.read_text(), path)

    def test_only_arch_names_atomics_or_an_architecture(self):
        for path in (self.root / "queue").rglob("*.h"):
            code = re.sub("//.*", "", path.read_text())
            self.assertNotRegex(code, r"std::atomic|__atomic|\basm\b|__x86_64__|__aarch64__", path)


if __name__ == "__main__":
    unittest.main()
