// The structures on each backend, each in a ring so small that its slots are
// used again.

#include <array>
#include <cstdint>

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/asm_golden/herd/program.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/spsc_queue.h"

namespace acqrel::herd {

// No try_ call reads the clock or enters the kernel.
using Wait = Unpaced<NapWait>;
using Pair = std::array<std::uint64_t, 2>;

// Items 1 and 2 go through one slot. A pop that is too early sees 0 or 1, and
// one that is too late sees 2.
template <typename Queue>
struct SlotReuse {
  static constexpr std::size_t kThreads = 2;
  void run(std::size_t id) {
    for (std::uint64_t item = 1; item <= 2; ++item) {
      if (id == 0) {
        if (!out.try_push(item)) return;
      } else if (const auto popped = in.try_pop()) {
        result = *popped != item ? Outcome::broken
                 : item == 2     ? Outcome::success
                                 : result;
        if (result == Outcome::broken) return;
      } else {
        return;
      }
    }
  }
  Outcome outcome() const { return result; }

  Queue queue{1};
  typename Queue::Producer out = queue.producer();
  typename Queue::Consumer in = queue.consumer();
  Outcome result = Outcome::uneventful;
};

template <template <typename, typename, typename> typename Queue,
          typename Backend>
struct ForOne : Queue<std::uint64_t, Wait, Backend> {
  using Consumer = typename ForOne::Subscriber;
  explicit ForOne(std::size_t capacity)
      : Queue<std::uint64_t, Wait, Backend>(capacity, 1) {}
  Consumer consumer() { return this->subscribe(); }
};

inline Outcome judge(const Result<Pair>& pair) {
  if (!pair) return Outcome::uneventful;
  if ((*pair)[0] != (*pair)[1]) return Outcome::broken;
  return (*pair)[0] == 0 ? Outcome::uneventful : Outcome::success;
}

template <typename Reader, typename Backend>
struct ReadDuringAStore {
  static constexpr std::size_t kThreads = 2;
  void run(std::size_t id) {
    if (id == 0) return lock.store({1, 1});
    result = judge(lock.try_load());
  }
  Outcome outcome() const { return result; }

  Seqlock<Pair, Reader, Backend> lock;
  Outcome result = Outcome::uneventful;
};

template <typename Backend>
struct ReadDuringAnOverwrite {
  using Queue = LossyBroadcastQueue<Pair, Wait, Backend>;
  static constexpr std::size_t kThreads = 2;
  void run(std::size_t id) {
    if (id == 0) return out.push({1, 1}), void(out.push({2, 2}));
    const Result<Pair> pair = in.try_pop();
    result = pair && (*pair)[0] != 1 ? Outcome::broken : judge(pair);
  }
  Outcome outcome() const { return result; }

  Queue queue{1};
  typename Queue::Producer out = queue.producer();
  typename Queue::Subscriber in = queue.subscribe();
  Outcome result = Outcome::uneventful;
};

// Takes away FetchAddReader's release, and nothing else. Relacy cannot see the
// need for it, because the fault is a load that sees a later store.
template <typename Backend>
struct NoReleasingUpdates : Backend {
  template <arch::internal::Rmw Op, arch::MemoryOrder, typename Word>
  static Word modify(typename Backend::template Cell<Word>& cell,
                     Word operand) noexcept {
    return Backend::template modify<Op, arch::MemoryOrder::relaxed>(cell,
                                                                    operand);
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define STRUCTURES_ON(B)                                                                   \
  ACQREL_HOLDS(spsc__##B, SlotReuse<SpscQueue<std::uint64_t, Wait, arch::B>>)              \
  ACQREL_HOLDS(low_latency__##B, SlotReuse<LowLatencyQueue<std::uint64_t, Wait, arch::B>>) \
  ACQREL_HOLDS(mpmc__##B, SlotReuse<MpmcQueue<std::uint64_t, Wait, arch::B>>)              \
  ACQREL_HOLDS(broadcast__##B, SlotReuse<ForOne<BroadcastQueue, arch::B>>)                 \
  ACQREL_HOLDS(multi_broadcast__##B, SlotReuse<ForOne<MultiBroadcastQueue, arch::B>>)      \
  ACQREL_HOLDS(lossy__##B, ReadDuringAnOverwrite<arch::B>)                                 \
  ACQREL_HOLDS(fence_reader__##B, ReadDuringAStore<FenceReader, arch::B>)                  \
  ACQREL_HOLDS(acquire_reader__##B, ReadDuringAStore<AcquireReader, arch::B>)              \
  ACQREL_HOLDS(seq_cst_reader__##B, ReadDuringAStore<SeqCstReader, arch::B>)               \
  ACQREL_HOLDS(fetch_add_reader__##B, ReadDuringAStore<FetchAddReader, arch::B>)           \
  ACQREL_BREAKS(fetch_add_reader_without_release__##B,                                     \
                ReadDuringAStore<FetchAddReader, NoReleasingUpdates<arch::B>>)

STRUCTURES_ON(StdBackend)
STRUCTURES_ON(BuiltinBackend)
STRUCTURES_ON(AsmBackend)
STRUCTURES_ON(AtomicOpsBackend)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace acqrel::herd
