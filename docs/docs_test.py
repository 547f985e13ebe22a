"""Each C++ block of the manual compiles, and runs if it has a main. Each link leads somewhere."""

import re
import shutil
import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import CLANG, CompilerTest

PAGES = [Path("README.md"), *sorted(Path("docs").glob("*.md"))]


class Docs(CompilerTest):
    def test_code(self):
        blocks = [(page, code) for page in PAGES
                  for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL)]
        self.assertGreater(len(blocks), 5)
        shutil.copytree("asm_golden", self.root / "asm_golden")
        for page, code in blocks:
            with self.subTest(page=str(page)):
                if "int main(" not in code:
                    self.assert_compiles("g++", code, "-fsyntax-only")
                    continue
                self.assert_compiles("g++", code, "-o", self.folder / "main")
                run = subprocess.run([self.folder / "main"], capture_output=True, timeout=60)
                self.assertEqual(run.returncode, 0, code)

    def test_the_first_program_needs_no_flag_with_libcxx(self):
        code = re.search(r"```cpp\n(.*?)```", PAGES[0].read_text(), re.DOTALL)[1]
        self.assert_compiles(CLANG, code, "-stdlib=libc++", "-fsyntax-only")

    def test_links(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", prose):
                path = page.parent / target if target else page
                self.assertTrue(path.exists(), f"{page}: {target}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
                    self.assertIn(anchor, [text.replace(" ", "-") for text in headings], page)
        for example in Path("examples").rglob("*.cc"):
            self.assertIn(f"(../{example})", Path("docs/examples.md").read_text())
        for page in PAGES[1:]:
            self.assertIn(f"({page})", PAGES[0].read_text())


if __name__ == "__main__":
    unittest.main()
