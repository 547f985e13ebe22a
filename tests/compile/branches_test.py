"""Every preprocessor branch of the library is compiled by some configuration."""

import re
import subprocess
import unittest

from tests.compile.compiler import CLANG, CompilerTest

X86, ARM = "x86_64-linux-gnu-g++", "aarch64-linux-gnu-g++"

# The compiler, the default backend that it should get, and its flags.
CONFIGURATIONS = [
    (X86, "Asm", "-DACQREL_BACKEND_ASM", "-O1"),
    (X86, "Builtin", "-DACQREL_BACKEND_BUILTIN", "-DACQREL_PORTABLE", "-fno-exceptions",
     "-D__NVCC__"),
    (X86, "Std", "-DACQREL_PORTABLE", "-DNDEBUG", "-DStatus=int", "-DACQREL_NO_MEMBARRIER"),
    (X86, "Asm", "-DACQREL_BACKEND_ASM", "-fsanitize=thread", "-Wno-tsan"),
    (ARM, "Asm", "-DACQREL_BACKEND_ASM"),
    (ARM, "Asm", "-DACQREL_BACKEND_ASM", "-march=armv8.2-a", "-DACQREL_ARM_RCPC"),
    (CLANG, "Asm", "-DACQREL_BACKEND_ASM", "--target=aarch64-linux-gnu",
     "-march=armv8.2-a", "-DACQREL_ARM_RCPC"),
    (CLANG, "Std", "-fsanitize=thread"),
    (CLANG, "Std", "-fsanitize=memory"),
]

PROGRAM = """
#include "acqrel/queue/spsc_queue.h"
namespace arch = acqrel::arch;
static_assert(std::is_same_v<arch::DefaultBackend, arch::%sBackend>);
int f(acqrel::SpscQueue<int>& queue) {
  queue.producer().push(1);
  arch::fence(arch::seq_cst);
  return *queue.consumer().pop();
}
"""

ASIO = """
#include "acqrel/queue/asio.h"
#include "acqrel/queue/spsc_queue.h"
int main() {
  acqrel::internal::net::io_context loop;
  acqrel::SpscQueue<int> queue(1);
  acqrel::Async in(loop.get_executor(), queue.consumer());
  int got = 0;
  in.async_pop([&](acqrel::Result<int> item) { got = item.value(); });
  loop.poll();
  queue.producer().push(7);
  loop.run();
  return got != 7;
}
"""


class Branches(CompilerTest):
    def mark_branches(self):
        """Makes each branch define a macro, and returns them with their places."""
        places = {}
        for path in self.root.rglob("*.h"):
            lines = path.read_text().splitlines()
            for number, line in enumerate(lines):
                if re.match(r"#\s*(if|elif|else)", line):
                    marker = f"BRANCH_{len(places)}_"
                    places[marker] = f"{path.relative_to(self.root)}:{number + 1}"
                    lines[number] += f"\n#define {marker}"
            path.write_text("\n".join(lines) + "\n")
        return places

    def test_each_branch_compiles(self):
        # It has no branch, and needs Relacy. //tests/model compiles it.
        (self.root / "arch/internal/model/relacy.h").unlink()
        unreached = self.mark_branches()
        self.assertGreater(len(unreached), 30)
        includes = "".join(f'#include "{header}"\n' for header in self.public_headers()
                           if "asio" not in header)
        outputs = []
        for compiler, backend, *flags in CONFIGURATIONS:
            with self.subTest(compiler=compiler, flags=flags):
                source = includes + PROGRAM % backend
                flags.append("-idirafter/usr/include")  # For libatomic_ops.
                self.assert_compiles(compiler, source, *flags, "-c", "-o/dev/null")
                outputs.append(self.compile(compiler, source, *flags, "-E", "-dM").stdout)

        for flags in [[], ["-DACQREL_BOOST_ASIO"]]:
            self.assert_compiles("g++", ASIO, *flags, "-o", self.folder / "main")
            self.assertEqual(subprocess.run([self.folder / "main"], timeout=60).returncode, 0)
            outputs.append(self.compile("g++", ASIO, *flags, "-E", "-dM").stdout)

        # As with libc++ before version 16.
        source = "#include <version>\n#undef __cpp_lib_memory_resource\n" + PROGRAM % "Std"
        self.assert_compiles(X86, source, "-fsyntax-only")
        outputs.append(self.compile(X86, source, "-E", "-dM").stdout)

        # As on 32-bit RISC-V, which has only the futex call with 64-bit time.
        source = '#include <sys/syscall.h>\n#undef SYS_futex\n'
        source += '#include "acqrel/arch/internal/futex.h"'
        self.assert_compiles("arm-linux-gnueabihf-g++", source, "-fsyntax-only")
        outputs.append(self.compile("arm-linux-gnueabihf-g++", source, "-E", "-dM").stdout)

        source = '#include "acqrel/arch/internal/model/address_map.h"\n'
        source += '#include "acqrel/arch/model.h"'
        self.assert_compiles("g++", source, "-fsyntax-only")
        outputs.append(self.compile("g++", source, "-E", "-dM").stdout)

        too_old = self.compile(X86, '#include "acqrel/arch/order.h"', "-std=c++17", "-E", "-dM")
        self.assertIn("needs C++20", too_old.stderr)
        defined = "".join(outputs) + too_old.stdout
        self.assertEqual([place for mark, place in unreached.items() if mark not in defined], [])


if __name__ == "__main__":
    unittest.main()
