// Programs that herd_test must refuse, for mistakes_test.py.

#include "acqrel/arch/atomic.h"
#include "acqrel/asm_golden/herd/program.h"

namespace acqrel::herd {

enum class Mistake { none, relaxed, waits, never_succeeds, never_breaks };

template <Mistake M>
struct Mailbox {
  static constexpr std::size_t kThreads = 2;
  void run(std::size_t id) {
    if (id == 0) {
      data.store(1, arch::relaxed);
      arch::compiler_fence();
      return M == Mistake::relaxed ? flag.store(1, arch::relaxed)
                                   : flag.store(1, arch::release);
    }
    while (flag.load(arch::acquire) == 0) {
      if (M != Mistake::waits) return;
    }
    if (data.load(arch::relaxed) == 0 && M != Mistake::never_breaks) {
      result = Outcome::broken;
    } else if (M != Mistake::never_succeeds) {
      result = Outcome::success;
    }
  }
  Outcome outcome() const { return result; }

  arch::Atomic<int> data, flag;
  Outcome result = Outcome::uneventful;
};

ACQREL_HOLDS(right, Mailbox<Mistake::none>)
ACQREL_BREAKS(not_broken, Mailbox<Mistake::none>)
ACQREL_HOLDS(relaxed, Mailbox<Mistake::relaxed>)
ACQREL_HOLDS(waits, Mailbox<Mistake::waits>)
ACQREL_HOLDS(never_succeeds, Mailbox<Mistake::never_succeeds>)
ACQREL_HOLDS(never_breaks, Mailbox<Mistake::never_breaks>)

}  // namespace acqrel::herd
