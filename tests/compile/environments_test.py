"""The headers after other libraries' macros, in Intel syntax, in a plug-in and on 32 bits."""

import platform
import re
import subprocess
import unittest
from pathlib import Path

from tests.compile.compiler import COMPILERS, CompilerTest

# As Qt and the usual min and max macros leave them. Xlib is the real one.
MACROS = """
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <cstddef>
#define signals public
#define slots
#define emit
#define forever for (;;)
#define foreach(variable, container) for (variable : container)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) < (b) ? (b) : (a))
"""

MACROS_SURVIVE = """
struct Widget { public slots: Status draw() { return max(Success, None); } };
"""

INTEL = """
#include "acqrel/arch/atomic.h"
using namespace acqrel::arch;
template <typename T> bool works() {
  static Atomic<T, AsmBackend> word{7};
  prefetch_for_write(&word);
  word.store(42, release);
  fence<AsmBackend>(seq_cst);
  T expected = 4;
  return word.load(acquire) == 42 && word.exchange(1, acq_rel) == 42 &&
         word.fetch_add(3, relaxed) == 1 &&
         word.compare_exchange_strong(expected, 9, acq_rel, acquire) && word.load(relaxed) == 9;
}
Atomic<int, AsmBackend> word{1};  // The assembler has a keyword of that name.
int main() {
  return !(works<char>() && works<short>() && works<int>() && works<long>() &&
           word.load(relaxed) == 1);
}
"""

# A sleep that ends at once, or never, shows in the processor time or the timeout.
TIMED_SLEEP = """
#include <ctime>
#include "acqrel/queue/spsc_queue.h"
static_assert(sizeof(long) == 4 && sizeof(time_t) == %d);
int main() {
  acqrel::SpscQueue<int> queue(1);
  const bool timed_out =
      queue.consumer().try_pop_for(std::chrono::milliseconds(900)) == acqrel::Status::timeout;
  const std::clock_t before = std::clock();
  (void)queue.consumer().try_pop_for(std::chrono::milliseconds(900));
  return !(timed_out && std::clock() - before < CLOCKS_PER_SEC / 20);
}
"""


PLUGIN = """
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
extern "C" [[gnu::visibility("default")]] void attach(const char* name, acqrel::Error* error,
                                                      std::error_code* code) {
  *error = acqrel::Shared<acqrel::SpscQueue<int>>::open(name)->producer().error();
  *code = error->code();
}
"""

HOST = """
#include <dlfcn.h>
#include <random>
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
int main(int, char** argv) {
  using Queue = acqrel::Shared<acqrel::SpscQueue<int>>;
  const std::string name = "/acqrel-test-" + std::to_string(std::random_device()());
  const auto queue = Queue::create(name, 4);
  const auto out = queue->producer();
  void* const plugin = dlopen((std::string(argv[0]) + ".so").c_str(), RTLD_NOW);
  acqrel::Error error;
  std::error_code code;
  reinterpret_cast<void (*)(const char*, acqrel::Error*, std::error_code*)>(
      dlsym(plugin, "attach"))(name.c_str(), &error, &code);
  Queue::remove(name);
  // The last also shows that the plug-in's closing of the file dropped no lock.
  return !(code == acqrel::SharedErrc::role_taken &&
           error.code() == make_error_code(acqrel::SharedErrc::role_taken) &&
           error.code() == queue->producer().error().code());
}
"""


class Environments(CompilerTest):
    def assert_runs(self, compiler, source, *flags, under=()):
        self.assert_compiles(compiler, source, *flags, "-o", self.folder / "main")
        self.assertEqual(subprocess.run([*under, self.folder / "main"], timeout=60).returncode, 0)

    def test_every_structure_after_macros(self):
        program = Path("tests/compile/everything.cc").read_text()
        program = re.sub("#include <.*|using namespace acqrel;", "", program)
        names = r"\b(\w+Queue|ByteStream|Seqlock|Shared)<"
        source = (MACROS + re.sub(names, r"acqrel::\1<", program) + MACROS_SURVIVE
                  + "auto status = acqrel::Status::full;")
        for compiler in COMPILERS:
            self.assert_compiles(compiler, source, "-fsyntax-only")

    def test_each_header_after_macros(self):
        for header in self.public_headers():
            with self.subTest(header):
                self.assert_compiles("g++", f'{MACROS}#include "{header}"{MACROS_SURVIVE}',
                                     "-fsyntax-only")

    @unittest.skipUnless(platform.machine() == "x86_64", "only x86-64 has two syntaxes")
    def test_intel_syntax(self):
        for compiler in COMPILERS:
            for level in ["-O0", "-O2"]:
                self.assert_runs(compiler, INTEL, "-masm=intel", level)

    def test_an_error_code_from_a_shared_library(self):
        self.assert_compiles("g++", PLUGIN, "-shared", "-fPIC", "-fvisibility=hidden",
                             "-o", self.folder / "main.so")
        self.assert_runs("g++", HOST)

    def test_timed_sleeps_on_a_32_bit_target(self):
        for size, flags in [(4, ["-U_TIME_BITS"]),
                            (8, ["-D_TIME_BITS=64", "-D_FILE_OFFSET_BITS=64"])]:
            self.assert_runs("arm-linux-gnueabihf-g++", TIMED_SLEEP % size, "-static", "-O2",
                             "-Wno-psabi", *flags, under=["qemu-arm"])

    def test_every_structure_on_a_32_bit_target(self):
        self.assert_runs("arm-linux-gnueabihf-g++", Path("tests/compile/everything.cc").read_text(),
                         "-static", "-Wno-psabi", under=["qemu-arm"])


if __name__ == "__main__":
    unittest.main()
