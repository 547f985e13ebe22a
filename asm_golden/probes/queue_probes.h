// A queue's try_push and try_pop as functions named
// queue_operation__wait__backend.

#ifndef ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_
#define ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_

#include <cstdint>

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/queue/wait.h"

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define ACQREL_PROBE_ONE(NAME, QUEUE, WAIT, BACKEND, ID)                                   \
  using NAME##__##ID = QUEUE<std::uint64_t, acqrel::WAIT, acqrel::arch::BACKEND>;          \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out,                       \
                                                         std::uint64_t item) {             \
    return out.try_push(item).has_value();                                                 \
  }                                                                                        \
  extern "C" std::uint64_t NAME##_try_pop__##ID(                                           \
      NAME##__##ID::Consumer& in) {                                                        \
    return in.try_pop().value_or(0U);                                                      \
  }

#define ACQREL_PROBE_QUEUE(NAME, QUEUE)                                                    \
  ACQREL_PROBE_ONE(NAME, QUEUE, SleepWait, StdBackend, sleep__std)                         \
  ACQREL_PROBE_ONE(NAME, QUEUE, SleepWait, BuiltinBackend, sleep__builtin)                 \
  ACQREL_PROBE_ONE(NAME, QUEUE, SleepWait, AsmBackend, sleep__asm)                         \
  ACQREL_PROBE_ONE(NAME, QUEUE, SleepWait, AtomicOpsBackend, sleep__ops)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

#endif  // ACQREL_ASM_GOLDEN_PROBES_QUEUE_PROBES_H_
