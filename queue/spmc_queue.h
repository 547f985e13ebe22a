// A bounded FIFO queue from one producer to many consumers.
//
//   SpmcQueue<T, Wait, Backend> queue(capacity)   rounded up to a power of two
//   queue.producer()                    Producer (one at a time)
//   queue.consumer()                    Consumer
//   queue.close()                       refuses pushes, and wakes every waiter
//   queue.is_closed(), capacity(), size()
//
//   out.push(item), emplace(args...)    Result<void>
//   out.try_push(item), try_emplace(args...)
//   out.try_push_for(item, duration), try_push_until(item, time)
//   out.push_many(span[, pushed])       Result<size_t>: all, unless it closes
//   out.try_push_many(span[, pushed])   what fits
//
//   in.pop(), try_pop()                 Result<T>
//   in.try_pop_for(duration), try_pop_until(time)
//   in.pop_many(span)                   Result<size_t>: at least one
//   in.try_pop_many(span)               what is there
//
// A try_ call with no time limit never waits for another thread.
// The algorithm is in internal/stamped/ring.h.

#ifndef ACQREL_QUEUE_SPMC_QUEUE_H_
#define ACQREL_QUEUE_SPMC_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/stamped/ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class SpmcQueue
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::spmc,
          internal::StampedRing<T, Backend, internal::One, internal::Many>,
          Wait>> {
 public:
  struct Producer : SpmcQueue::HeapQueue::ProducerBase {};
  struct Consumer : SpmcQueue::HeapQueue::ConsumerBase {};
  using SpmcQueue::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }
  [[nodiscard]] Consumer consumer() { return {this->make_consumer()}; }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_SPMC_QUEUE_H_
