"""A test binary with no test in it fails, and a skip is seen or fails."""

import subprocess
import tempfile
import unittest


def run(binary, **environment):
    return subprocess.run([f"tests/support/{binary}"], capture_output=True, text=True,
                          env=environment)


class Main(unittest.TestCase):
    def skip(self, **environment):
        """The exit status of a binary that skips, and the warning that it leaves."""
        with tempfile.NamedTemporaryFile("r") as warnings:
            result = run("one_skip", TEST_WARNINGS_OUTPUT_FILE=warnings.name, **environment)
            return result.returncode, warnings.read()

    def test_an_empty_binary_fails(self):
        result = run("no_tests")
        self.assertEqual(result.returncode, 1)
        self.assertIn("holds no test", result.stderr)

    def test_a_skip_is_seen(self):
        self.assertEqual(self.skip(), (0, "SKIPPED 1 of its tests: see the log\n"))

    def test_a_skip_fails_where_none_is_allowed(self):
        self.assertEqual(self.skip(ACQREL_NO_SKIPS="1")[0], 1)

    def test_a_skip_that_the_target_expects_is_seen_with_its_reason(self):
        self.assertEqual(self.skip(ACQREL_NO_SKIPS="1", ACQREL_MAY_SKIP="they need root"),
                         (0, "SKIPPED 1 of its tests: they need root\n"))


if __name__ == "__main__":
    unittest.main()
