// A witness is told of each claim before it is made. Between processes that
// lets others tell a dead peer's claim from a slow one's: see shared/intent.h.

#ifndef ACQREL_QUEUE_INTERNAL_WITNESS_H_
#define ACQREL_QUEUE_INTERNAL_WITNESS_H_

#include "acqrel/queue/internal/slots.h"

namespace acqrel::internal {

// Threads have no need of one.
struct NoWitness {
  static void announce(Index) noexcept {}
  static void withdraw() noexcept {}
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WITNESS_H_
