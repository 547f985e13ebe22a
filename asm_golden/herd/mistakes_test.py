"""Shows that herd_test can fail, in each of its ways."""

import re
import subprocess
import unittest


class Mistakes(unittest.TestCase):
    def test_each_mistake_is_named(self):
        run = subprocess.run(["asm_golden/herd/mistakes.sh"], capture_output=True, text=True)
        self.assertEqual(run.returncode, 1)
        self.assertEqual(dict(re.findall(r"armv8_gcc: (\w+): (it \w+ \w+)", run.stderr)), {
            "not_broken": "it was meant", "relaxed": "it can break", "waits": "it waits in",
            "never_succeeds": "it can never", "never_breaks": "it cannot break"})


if __name__ == "__main__":
    unittest.main()
