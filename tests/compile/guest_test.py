"""The library can be unloaded, and leaves its host's tools nothing to report."""

import subprocess
import sys
import unittest
from pathlib import Path

from tests.compile.compiler import CLANG, CompilerTest

# The fork would run any handler that the plug-in had left behind.
HOST = """
import ctypes, _ctypes, os, sys
ctypes.CDLL("libstdc++.so.6")  # Or it would be bound to the plug-in's copies of templates.
plugin = ctypes.CDLL(sys.argv[1])
assert plugin.main() == 0
_ctypes.dlclose(plugin._handle)
assert sys.argv[1] not in open("/proc/self/maps").read(), "it is still loaded"
if os.fork() == 0:
    os._exit(0)
assert os.wait()[1] == 0
"""


class Guest(CompilerTest):
    def test_a_plug_in_can_be_unloaded(self):
        """Without optimisation, since that gives the most variables an address."""
        plugin = self.folder / "plugin.so"
        self.assert_compiles("g++", Path("tests/compile/everything.cc").read_text(),
                             "-Wuseless-cast", "-shared", "-fPIC", "-o", plugin)
        symbols = subprocess.check_output(["nm", "-DC", plugin], text=True).splitlines()
        self.assertEqual([symbol for symbol in symbols if symbol.split()[1:2] == ["u"]], [],
                         "see arch/internal/local.h")
        subprocess.run([sys.executable, "-c", HOST, plugin], check=True)

    def test_a_program_and_its_library_have_the_same_error_category(self):
        library = self.folder / "library.so"
        common = """#include "acqrel/queue/error.h"
            #include "acqrel/queue/memory.h"
            bool is_same(std::error_code code, std::pmr::memory_resource* memory)"""
        self.assert_compiles("g++", common + """{
            return code == std::error_code(acqrel::SharedErrc::role_taken) &&
                   memory == acqrel::resident_memory(); }
            """, "-O2", "-shared", "-fPIC", "-o", library)
        self.assert_compiles("g++", common + """;
            int main() {
              return !is_same(acqrel::SharedErrc::role_taken, acqrel::resident_memory());
            }
            """, "-O3", "-flto", "-xnone", library, "-o", self.folder / "main")
        subprocess.run([self.folder / "main"], check=True)

    def test_memory_and_leak_checkers_find_nothing(self):
        source = Path("tests/compile/guest.cc").read_text()
        for sanitizer in ["memory", "leak"]:
            with self.subTest(sanitizer):
                self.assert_compiles(CLANG, source, f"-fsanitize={sanitizer}",
                                     "-o", self.folder / "main")
                run = subprocess.run([self.folder / "main"], capture_output=True, text=True)
                self.assertEqual(run.returncode, 0, run.stderr)


if __name__ == "__main__":
    unittest.main()
