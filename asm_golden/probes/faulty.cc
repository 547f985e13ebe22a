// SpscQueue over backends that are wrong on purpose, for rules_test.py.

#include "acqrel/queue/spsc_queue.h"
#include "asm_golden/probes/queue_probes.h"

namespace acqrel::arch {

// Every store has the order `Forced`, whatever was asked for.
template <MemoryOrder Forced>
struct StoresAre : BuiltinBackend {
  template <MemoryOrder, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    BuiltinBackend::store<Forced>(cell, value);
  }
};

struct VolatileIndices : BuiltinBackend {
  template <MemoryOrder, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    const Word value = static_cast<const volatile Word&>(cell.word);
    compiler_fence();
    return value;
  }

  template <MemoryOrder, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    compiler_fence();
    static_cast<volatile Word&>(cell.word) = value;
  }
};

}  // namespace acqrel::arch

using enum acqrel::arch::MemoryOrder;

ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, BuiltinBackend, right)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, StoresAre<relaxed>,
                 weakened)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, StoresAre<seq_cst>,
                 needless_seq_cst)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, VolatileIndices,
                 volatile_indices)
