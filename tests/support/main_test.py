"""A test binary with no test in it fails."""

import subprocess
import unittest


class Main(unittest.TestCase):
    def test_an_empty_binary_fails(self):
        run = subprocess.run(["tests/support/no_tests"], capture_output=True, text=True, env={})
        self.assertEqual(run.returncode, 1)
        self.assertIn("holds no test", run.stderr)


if __name__ == "__main__":
    unittest.main()
