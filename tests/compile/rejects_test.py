"""Programs that must not compile, each beside a twin that must."""

import subprocess
import unittest

from tests.compile.compiler import COMPILERS, CompilerTest

# A statement with a hole, a filling that is fine, and fillings that are not.
ORDERS = [
    ("x.load(arch::{});", "acquire", ["release", "acq_rel"]),
    ("x.store(1, arch::{});", "release", ["acquire", "acq_rel"]),
    ("x.compare_exchange_strong(y, 1, arch::seq_cst, arch::{});", "acquire",
     ["release", "acq_rel"]),
    ("x.compare_exchange_weak(y, 1, arch::seq_cst, arch::{});", "relaxed", ["release", "acq_rel"]),
    ("arch::fence<B>(arch::{});", "acq_rel", ["relaxed"]),
    ("x.load({});", "arch::relaxed", ["", "std::memory_order_relaxed"]),
    ("x.fetch_add(1{});", ", arch::relaxed", [""]),
]

TYPES = [
    ("arch::Atomic<long double> x;", "integer, bool, enum or pointer"),
    ("struct T { char bytes[3]; }; arch::Atomic<T> x;", "1, 2, 4 or 8 bytes"),
    ("struct T { char tag; int index; }; arch::Atomic<T> x;", "with padding: a compare-exchange"),
    ("struct T { float price; short size; }; arch::Atomic<T> x;", "with padding"),
    ("struct T { unsigned bits : 31; }; arch::Atomic<T> x;", "with padding"),
    ("acqrel::SpscQueue<const int> q(1); (void)q.consumer().pop();", "cannot be const"),
    ("acqrel::SpscQueue<std::atomic<int>> q(1); q.consumer().pop();", "movable or copyable"),
    ("struct T { ~T() noexcept(false) {} }; acqrel::SpscQueue<T> q(1);", "must not throw"),
    ("acqrel::SpscQueue<std::unique_ptr<int>> q(1); q.producer().push_many({});",
     "a bulk push copies"),
    ("acqrel::MpmcQueue<int> q(1); (void)q.consumer().try_peek();", "kInPlace"),
    ("acqrel::SpscQueue<std::string> q(1); (void)q.producer().try_reserve(1);", "kInPlace"),
    ("acqrel::Seqlock<std::string> lock;", "must be trivially copyable"),
    ("acqrel::LossyBroadcastQueue<std::string> q(1);", "must be trivially copyable"),
    ("acqrel::BroadcastQueue<std::unique_ptr<int>> q(1, 1);", "gets a copy"),
    ('acqrel::Shared<acqrel::SpscQueue<std::string>>::open("/a");', "must be trivially copyable"),
    ('acqrel::Shared<acqrel::UnboundedQueue<int>>::open("/a");', "bounded structures"),
    ("acqrel::SpscQueue<int> q(1); q.producer().try_push(1);", "nodiscard"),
    ("acqrel::SpscQueue<int> q(1); acqrel::WaitSet().add(q.consumer());", "a temporary handle"),
    ("acqrel::Seqlock<int> lock; acqrel::WaitSet().add(lock);", "must be a producer, consumer"),
    ("acqrel::SpscQueue<int, acqrel::SpinWait> q(1); auto in = q.consumer();"
     "acqrel::WaitSet().add(in);", "needs SleepWait"),
]


def program(header, body):
    return f'#include "acqrel/{header}.h"\nnamespace arch = acqrel::arch;\n{body}\n'


class Rejects(CompilerTest):
    def test_meaningless_orders(self):
        lines, wrong_lines = [], set()
        for backend in ["Std", "Builtin", "Asm", "AtomicOps"]:
            for statement, right, wrong in ORDERS:
                for filling in [right, *wrong]:
                    lines.append(f"namespace n{len(lines)} {{ using B = arch::{backend}Backend; "
                                 "void f(arch::Atomic<int, B>& x, int& y) { "
                                 f"{statement.format(filling)} }} }}")
                    if filling != right:
                        wrong_lines.add(len(lines))
        source = program("arch/atomic_ops_backend", '#include "acqrel/arch/atomic.h"\n#line 1\n'
                         + "\n".join(lines))
        for compiler, unlimited in zip(COMPILERS, ["-fmax-errors=0", "-ferror-limit=0"]):
            errors = self.compile(compiler, source, "-fsyntax-only", unlimited).stderr
            self.assertEqual({int(line.split(":")[1]) for line in errors.splitlines()
                              if line.startswith("<stdin>") and "error" in line}, wrong_lines)

    def test_unsupported_types_get_a_plain_message(self):
        includes = "".join(f'#include "{header}"\n' for header in self.public_headers()
                           if "asio" not in header)
        header = self.folder / "all.h"  # Precompiled, and so parsed once.
        header.write_text(includes)
        subprocess.run(["g++", "-std=c++20", "-I", self.folder, header], check=True)
        for body, message in TYPES:
            with self.subTest(body):
                source = program("arch/atomic", f"int main() {{ {body} }}")
                run = self.compile("g++", source, "-include", header, "-fsyntax-only", "-Werror")
                self.assertNotEqual(run.returncode, 0)
                self.assertIn(message, run.stderr)

    def test_without_exceptions_a_usage_error_is_printed_and_aborts(self):
        source = program("queue/spsc_queue", "int main() { acqrel::SpscQueue<int> q(0); }")
        self.assert_compiles("g++", source, "-fno-exceptions", "-o", self.folder / "main")
        run = subprocess.run([self.folder / "main"], capture_output=True, text=True)
        self.assertEqual((run.returncode, run.stderr),
                         (-6, "acqrel: capacity must be at least 1\n"))


if __name__ == "__main__":
    unittest.main()
