"""tools/locate, on made-up prefixes."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path


class Locate(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="a space ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def install(self, name: str) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o755)
        return str(path)

    def locate(self, name: str, prefixes: str = "") -> tuple[int, str]:
        path = f"{self.folder}/on_path/bin:{os.environ['PATH']}"
        run = subprocess.run(["tools/locate", name], capture_output=True, text=True,
                             env={"PATH": path, "ACQREL_PREFIXES": prefixes})
        return run.returncode, (run.stdout + run.stderr).strip()

    def test_the_setting_comes_before_path(self) -> None:
        for name, file in [("tool", "bin/tool"), ("include/some.h", "include/some.h")]:
            self.assertEqual(self.locate(name), (1, ""))
            on_path, chosen = self.install(f"on_path/{file}"), self.install(f"chosen/{file}")
            self.assertEqual(self.locate(name), (0, on_path))
            self.assertEqual(self.locate(name, f"{self.folder}/chosen"), (0, chosen))

    def test_the_names_that_other_systems_use(self) -> None:
        for name, file in [("aarch64-linux-gnu-g++", "aarch64-conda-linux-gnu-g++"),
                           ("x86_64-linux-gnu-ld", "x86_64-redhat-linux-ld"),
                           ("qemu-aarch64", "qemu-execve-aarch64"),
                           ("qemu-arm", "qemu-arm-static")]:
            path = self.install(f"on_path/bin/{file}")
            self.assertEqual(self.locate(name), (0, path))

    def test_a_tool_with_no_triple_is_only_for_this_cpu(self) -> None:
        path = self.install("on_path/bin/tool")
        self.assertEqual(self.locate(f"{os.uname().machine}-linux-gnu-tool"), (0, path))
        self.assertEqual(self.locate("other-linux-gnu-tool"), (1, ""))

    def test_the_libcxx_of_another_llvm_does_not_count(self) -> None:
        clang = self.install("llvm-19/bin/clang++")
        self.install("on_path/include/c++/v1/version")
        (self.folder / "on_path/bin").mkdir()
        (self.folder / "on_path/bin/clang++-19").symlink_to(clang)
        self.assertEqual(self.locate("include/c++/v1"), (1, ""))
        own = Path(self.install("llvm-19/include/c++/v1/version")).parent
        self.assertEqual(self.locate("include/c++/v1"), (0, str(own.resolve())))

    def test_a_python_module(self) -> None:
        self.assertEqual(self.locate("python:json")[0], 0)
        self.assertEqual(self.locate("python:absent"), (1, ""))

    def test_a_wrong_prefix_is_named(self) -> None:
        for prefix in ["tools", f"{self.folder}/absent"]:
            status, message = self.locate("bash", prefix)
            self.assertEqual(status, 2)
            self.assertIn(f"'{prefix}'", message)


if __name__ == "__main__":
    unittest.main()
