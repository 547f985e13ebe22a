// A queue's calls as functions named
// queue_operation__wait__backend.

#ifndef ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_
#define ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_

#include <cstdint>
#include <utility>

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/queue/wait.h"

namespace probe {

template <typename Queue>
auto reader_of(Queue& queue) {
  if constexpr (requires { queue.subscribe(); }) {
    return queue.subscribe();
  } else {
    return queue.consumer();
  }
}

template <typename Queue>
using ReaderOf = decltype(reader_of(std::declval<Queue&>()));

}  // namespace probe

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define ACQREL_PROBE_ONE(NAME, QUEUE, WAIT, BACKEND, ID)                                   \
  using NAME##__##ID = QUEUE<std::uint64_t, acqrel::WAIT, acqrel::arch::BACKEND>;          \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out,                       \
                                                         std::uint64_t item) {             \
    return out.try_push(item).has_value();                                                 \
  }                                                                                        \
  extern "C" std::uint64_t NAME##_try_pop__##ID(                                           \
      probe::ReaderOf<NAME##__##ID>& in) {                                                        \
    return in.try_pop().value_or(0U);                                                      \
  }

#define ACQREL_ON_EACH_BACKEND(PROBE, NAME, QUEUE)                                         \
  PROBE(NAME, QUEUE, SleepWait, StdBackend, sleep__std)                                    \
  PROBE(NAME, QUEUE, SleepWait, BuiltinBackend, sleep__builtin)                            \
  PROBE(NAME, QUEUE, SleepWait, AsmBackend, sleep__asm)                                    \
  PROBE(NAME, QUEUE, SleepWait, AtomicOpsBackend, sleep__ops)

// The calls that wait add no atomic operation of their own, so one backend serves.
#define ACQREL_PROBE_QUEUE(NAME, QUEUE)                                                    \
  ACQREL_ON_EACH_BACKEND(ACQREL_PROBE_ONE, NAME, QUEUE)                                    \
  extern "C" bool NAME##_push__sleep__std(NAME##__sleep__std::Producer& out,               \
                                          std::uint64_t item) {                            \
    return out.push(item).has_value();                                                     \
  }                                                                                        \
  extern "C" std::uint64_t NAME##_pop__sleep__std(probe::ReaderOf<NAME##__sleep__std>& in) { \
    return in.pop().value_or(0U);                                                          \
  }
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

#endif  // ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_
