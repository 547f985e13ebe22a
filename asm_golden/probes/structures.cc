// The probes of every structure. As one unit they compile in two thirds of the
// time that five would take.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "asm_golden/probes/queue_probes.h"
#include "asm_golden/probes/updates.h"

// One producer and one consumer.

ACQREL_PROBE_QUEUE(spsc, acqrel::SpscQueue)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, YieldWait, StdBackend, yield__std)

// All policies share the code that paces, and tell it by an argument whether to
// pause. With this backend nothing else can call that code, so the compiler
// drops the pause, and a rule can see that these calls never read the clock.
namespace acqrel::arch {
namespace {
struct PrivateBackend : StdBackend {};
}  // namespace
}  // namespace acqrel::arch

ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, PrivateBackend, spin__std)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, Unpaced<>, PrivateBackend,
                 unpaced__std)

ACQREL_PROBE_QUEUE(low_latency, acqrel::LowLatencyQueue)

// Several producers or consumers.

ACQREL_PROBE_QUEUE(mpsc, acqrel::MpscQueue)
ACQREL_PROBE_QUEUE(spmc, acqrel::SpmcQueue)
ACQREL_PROBE_QUEUE(mpmc, acqrel::MpmcQueue)
ACQREL_PROBE_QUEUE(fan_in, acqrel::FanInQueue)
ACQREL_PROBE_QUEUE(unbounded, acqrel::UnboundedQueue)

// The lock-free structures.

ACQREL_PROBE_QUEUE(fifo, acqrel::LockFreeQueue)
ACQREL_PROBE_QUEUE(stack, acqrel::LockFreeStack)

// Broadcasts, and the seqlock.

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

// Bytes and records.

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define STREAM(NAME, QUEUE, WAIT, BACKEND, ID)                                             \
  using NAME##__##ID = QUEUE<acqrel::WAIT, acqrel::arch::BACKEND>;                         \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out, std::byte* bytes) {   \
    return out.try_write({bytes, 64}).has_value();                                         \
  }                                                                                        \
  extern "C" bool NAME##_try_pop__##ID(NAME##__##ID::Consumer& in, std::byte* bytes) {     \
    return in.try_read({bytes, 64}).has_value();                                           \
  }

#define RECORDS(NAME, QUEUE, WAIT, BACKEND, ID)                                            \
  using NAME##__##ID = QUEUE<acqrel::WAIT, acqrel::arch::BACKEND>;                         \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out, std::byte* bytes) {   \
    return out.try_push({bytes, 8}).has_value();                                           \
  }                                                                                        \
  extern "C" bool NAME##_try_pop__##ID(NAME##__##ID::Consumer& in) {                       \
    return in.try_peek() && in.release();                                                  \
  }

ACQREL_ON_EACH_BACKEND(STREAM, stream, acqrel::ByteStream)
ACQREL_ON_EACH_BACKEND(RECORDS, records_spsc, acqrel::SpscRecordQueue)
ACQREL_ON_EACH_BACKEND(RECORDS, records_mpsc, acqrel::MpscRecordQueue)

#define WAITING_RECORDS(NAME)                                                              \
  extern "C" bool NAME##_push__sleep__std(NAME##__sleep__std::Producer& out, std::byte* bytes) { \
    return out.push({bytes, 8}).has_value();                                               \
  }                                                                                        \
  extern "C" bool NAME##_pop__sleep__std(NAME##__sleep__std::Consumer& in) {               \
    return in.peek() && in.release();                                                      \
  }
WAITING_RECORDS(records_spsc)
WAITING_RECORDS(records_mpsc)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
