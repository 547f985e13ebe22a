// A bounded FIFO queue from one producer to many consumers.
//
// The algorithm is in internal/stamped_ring.h, and the handles' operations in
// internal/producer.h and internal/consumer.h.

#ifndef ACQREL_QUEUE_SPMC_QUEUE_H_
#define ACQREL_QUEUE_SPMC_QUEUE_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/stamped_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class SpmcQueue
    : public internal::BoundedQueue<internal::Blueprint<
          internal::Kind::spmc,
          internal::StampedRing<T, Backend, internal::One, internal::Many>,
          Wait>> {
 public:
  using SpmcQueue::BoundedQueue::BoundedQueue;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_SPMC_QUEUE_H_
