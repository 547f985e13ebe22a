#include <array>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/seqlock.h"
#include "asm_golden/probes/queue_probes.h"

ACQREL_PROBE_QUEUE(broadcast, acqrel::BroadcastQueue)
ACQREL_PROBE_QUEUE(multi, acqrel::MultiBroadcastQueue)
ACQREL_PROBE_QUEUE(lossy, acqrel::LossyBroadcastQueue)

// What the producer calls when its limit runs out.
extern "C" std::uint64_t broadcast_search(
    std::span<acqrel::internal::Subscription<acqrel::arch::StdBackend>>
        subscriptions,
    std::uint64_t tail) {
  return slowest_of(subscriptions, tail).head;
}

using Pair = std::array<std::uint64_t, 2>;

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define READ(NAME, READER, B, ID)                                                          \
  extern "C" std::uint64_t seqlock_read_##NAME##__##ID(                                    \
      const acqrel::Seqlock<Pair, acqrel::READER, acqrel::arch::B>& lock) {                \
    auto pair = lock.try_load();                                                           \
    return pair ? (*pair)[0] + (*pair)[1] : 0;                                             \
  }

#define SEQLOCK(B, ID)                                                                     \
  READ(fence, FenceReader, B, ID) READ(acquire, AcquireReader, B, ID)                      \
  READ(seq_cst, SeqCstReader, B, ID) READ(update, FetchAddReader, B, ID)                   \
  extern "C" void seqlock_store__##ID(                                                     \
      acqrel::Seqlock<Pair, acqrel::FenceReader, acqrel::arch::B>& lock, Pair pair) {      \
    lock.store(pair);                                                                      \
  }

SEQLOCK(StdBackend, std)
SEQLOCK(BuiltinBackend, builtin)
SEQLOCK(AsmBackend, asm)
SEQLOCK(AtomicOpsBackend, ops)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
