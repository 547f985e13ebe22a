// SpscQueue over backends that are wrong or wasteful on purpose, for
// rules_test.py.

#include <array>
#include <cstdint>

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

// Right, but it keeps statistics, as someone who was debugging might.
struct CountsStores : BuiltinBackend {
  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    ++count;
    sum += value;
    ++by_last_digit[value % 10];
    BuiltinBackend::store<O>(cell, value);
  }

  static inline std::uint64_t count = 0;
  static inline std::uint64_t sum = 0;
  static inline std::array<std::uint64_t, 10> by_last_digit{};
};

// Only the slow path has an acquire to lose.
struct RelaxedLoads : BuiltinBackend {
  template <MemoryOrder, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    return BuiltinBackend::load<MemoryOrder::relaxed>(cell);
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
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, CountsStores, wasteful)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, RelaxedLoads, relaxed_loads)
