// A bounded FIFO queue from one producer to one consumer.
//
// The algorithm is in internal/spsc_ring.h, and the handles' operations in
// internal/producer.h and internal/consumer.h.

#ifndef ACQREL_QUEUE_SPSC_QUEUE_H_
#define ACQREL_QUEUE_SPSC_QUEUE_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/spsc_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class SpscQueue
    : public internal::BoundedQueue<internal::Blueprint<
          internal::Kind::spsc, internal::SpscRing<T, Backend>, Wait>> {
 public:
  using SpscQueue::BoundedQueue::BoundedQueue;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_SPSC_QUEUE_H_
