"""Calls a compiler as a user without Bazel does: with -I of a folder that holds acqrel/."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

WARNINGS = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
CLANG = str(Path("tools/toolchains/clang++").absolute())
COMPILERS = ["g++", CLANG]


class CompilerTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.root = self.folder / "acqrel"
        for package in ["arch", "queue"]:
            shutil.copytree(package, self.root / package, copy_function=shutil.copyfile)

    def public_headers(self):
        """Without the model checker's, which is only for tests."""
        return sorted(str(path.relative_to(self.folder)) for path in self.root.glob("*/*.h")
                      if path.name != "model.h")

    def compile(self, compiler, source, *flags):
        return subprocess.run([compiler, "-std=c++20", "-I", self.folder, "-xc++", "-", *flags],
                              input=source, capture_output=True, text=True)

    def assert_compiles(self, compiler, source, *flags):
        run = self.compile(compiler, source, *WARNINGS, *flags)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run
