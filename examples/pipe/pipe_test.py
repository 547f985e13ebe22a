import contextlib
import random
import subprocess
import tempfile
import unittest
import uuid
from pathlib import Path

PIPE = "examples/pipe/pipe"


class Pipe(unittest.TestCase):
    def setUp(self):
        self.stack = contextlib.ExitStack()
        self.addCleanup(self.stack.close)
        self.name = f"/acqrel-test-{uuid.uuid4()}"
        self.addCleanup(Path("/dev/shm" + self.name).unlink, missing_ok=True)

    def start(self, role):
        return self.stack.enter_context(subprocess.Popen(
            [PIPE, role, self.name], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE))

    def test_carries_more_than_its_ring_holds(self):
        data = random.Random(1).randbytes(5_000_001)
        path = Path(self.stack.enter_context(tempfile.TemporaryDirectory())) / "data"
        path.write_bytes(data)
        receiver = self.start("receive")
        with path.open("rb") as file, subprocess.Popen([PIPE, "send", self.name], stdin=file):
            self.assertTrue(receiver.communicate()[0] == data)
        self.assertEqual(receiver.returncode, 0)

    def test_a_killed_sender_is_reported(self):
        sender, receiver = self.start("send"), self.start("receive")
        sender.stdin.write(b"hello")
        sender.stdin.flush()
        self.assertEqual(receiver.stdout.read(5), b"hello")
        sender.kill()
        self.assertEqual(receiver.communicate()[1], b"pipe: peer_died\n")


if __name__ == "__main__":
    unittest.main()
