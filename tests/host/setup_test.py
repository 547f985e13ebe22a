"""tools/setup and tools/run-tests, on a made-up Debian whose commands only keep notes."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

NEEDS = """\
test           made-up-cross  cross       -
test           made-up-tool   tool        -
test           clang++@       clang-@     -
test,optional  made-up-peer   peer        -
"""

MOCKS = {
    "id": "echo 1000",
    "bazelisk": 'echo "bazel $*" >>log',
    "clang++-19": "echo 19.1.7",
    "dpkg-query": 'grep -qx -- "${!#}" installed && echo installed',
    "apt-cache": "echo 'Candidate: 1'",
    # As on a cloud image.
    "sudo": 'echo "sudo $1" >>log; [[ $1 != -v ]] && exec "$@"',
    # `rival` is what apt says of the package `cross`, once it has lists.
    "apt-get": """
        [[ $* == *' update' ]] && echo update >>log && : >lists && exit
        [[ " $* " == *' cross '* && -e rival && -e lists ]] && conflict=$(<rival)
        [[ $conflict && $* == *--no-remove* ]] && exit 100
        [[ $1 == -s ]] && echo "$conflict" && exit
        echo "apt-get $*" >>log
        [[ $conflict ]] && sed -i /multilib/d installed
        printf '%s\\n' "$@" | grep -xE 'cross|tool|peer' >>installed""",
}
COMMANDS = "bash cat cksum cut dirname env find grep mkdir mv paste sed sort stat tee true uname"
CONFLICT = "cross conflicts with multilib"
REQUIRED = "--//tests/host:required"


class Setup(unittest.TestCase):
    def setUp(self):
        self.root = Path(tempfile.mkdtemp(prefix="a space "))
        self.addCleanup(shutil.rmtree, self.root)
        shutil.copytree("tools", self.root / "tools", ignore=shutil.ignore_patterns("needs.txt"))
        self.write("tools/needs.txt", NEEDS)
        self.write("installed", "clang-19\nmultilib\n")
        self.write("lists", "")
        (self.root / "bin").mkdir()
        for name in COMMANDS.split():
            (self.root / "bin" / name).symlink_to(shutil.which(name))
        for name, script in MOCKS.items():
            self.mock(name, script)

    def write(self, name, text):
        (self.root / name).write_text(text)

    def mock(self, name, script):
        self.write(f"bin/{name}", f"#!/usr/bin/env bash\n{script}\n")
        (self.root / "bin" / name).chmod(0o755)

    def run_tests(self, status=0, **env):
        self.write("log", "")
        run = subprocess.run(["tools/run-tests"], cwd=self.root, capture_output=True, text=True,
                             env={"PATH": f"{self.root}/bin", **env})
        self.assertEqual(run.returncode, status, run.stderr)
        self.log = (self.root / "log").read_text()
        self.installed = set((self.root / "installed").read_text().split()) - {"clang-19"}
        return run

    def test_sudo_need_only_run_commands(self):
        self.run_tests()
        self.assertEqual(self.installed, {"multilib", "cross", "tool", "peer"})
        self.assertIn("--no-remove", self.log)
        self.assertIn(REQUIRED, self.log)

    def test_sudo_may_ask_for_a_password(self):
        self.mock("sudo", '[[ $1 != -n ]] && exec "$@"')
        self.run_tests()
        self.assertIn("tool", self.installed)

    def test_without_sudo_the_missing_packages_are_named(self):
        (self.root / "bin/sudo").unlink()
        self.assertIn("sudo is not available, and these packages are missing: cross tool",
                      self.run_tests(status=1).stderr)

    def check_conflict(self, rival):
        self.write("rival", rival)
        run = self.run_tests()
        self.assertEqual(self.installed, {"multilib", "tool", "peer"})
        self.assertEqual(run.stderr.count(CONFLICT), 1)
        self.assertIn(CONFLICT, run.stdout.splitlines()[-1])
        self.assertIn("bazel test //...", self.log)
        self.assertNotIn(REQUIRED, self.log)

    def test_a_conflict_is_named_and_the_rest_is_installed(self):
        self.check_conflict("Remv multilib [4:12.2.0-3]")

    def test_a_conflict_with_a_package_on_hold(self):
        self.check_conflict(" cross : Conflicts: multilib but 4:12.2.0-3 is to be installed")

    def test_a_conflict_that_only_new_lists_show(self):
        (self.root / "lists").unlink()
        self.check_conflict("Remv multilib [4:12.2.0-3]")

    def test_a_known_conflict_needs_no_rights_and_ends_with_its_cause(self):
        self.write("installed", "clang-19\nmultilib\ntool\npeer\n")
        self.check_conflict("Remv multilib [4:12.2.0-3]")
        self.assertNotRegex(self.log, "sudo|update")
        (self.root / "rival").unlink()
        self.run_tests()
        self.assertIn("cross", self.installed)
        self.assertIn(REQUIRED, self.log)

    def test_an_old_clang_is_named(self):
        self.mock("clang++-15", "echo 15.0.7")
        self.assertIn("Clang 15.0.7 was found, and 17 or later is needed",
                      self.run_tests(LLVM_VERSION="15").stdout)
        self.assertNotIn(REQUIRED, self.log)

    def test_another_failure_of_apt_is_not_excused(self):
        self.mock("apt-get", "exit 100")
        self.assertIn("could not install: cross tool peer", self.run_tests(status=1).stderr)


if __name__ == "__main__":
    unittest.main()
