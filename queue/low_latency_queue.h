// A bounded FIFO queue from one producer to one consumer, in which an item
// arrives soonest. It never paces, so SpscQueue carries a long stream faster.
//
//   LowLatencyQueue<T, Wait, Backend> queue(capacity[, memory])
//   queue.producer()                    Producer (one at a time)
//   queue.consumer()                    Consumer (one at a time)
//   queue.close()                       refuses pushes, and wakes every waiter
//   queue.is_closed(), capacity(), size()
//
//   out.push(item[, stop])              Result<void>
//   out.emplace([stop,] args...)
//   out.try_push(item), try_emplace(args...)
//   out.try_push_for(item, duration), try_push_until(item, time)
//   out.push_many(span[, stop][, pushed])   Result<size_t>: all of them
//   out.try_push_many(span[, pushed])   what fits
//   out.try_push_many_for(span, duration[, pushed]), try_push_many_until
//   out.reserve(n[, stop])              Result<span<T>>; trivially copyable T
//   out.try_reserve(n), commit(n)       commit publishes the first n
//
//   in.pop([stop]), try_pop()           Result<T>
//   in.try_pop_for(duration), try_pop_until(time)
//   in.pop_into(item[, stop])           Result<void>: assigns to `item`
//   in.try_pop_into(item)
//   in.pop_many(span[, stop])           Result<size_t>: at least one
//   in.try_pop_many(span), try_pop_many_for(span, duration), ..._until
//   in.consume(f[, stop])               Result<void>: calls f(item) in place
//   in.try_consume(f), try_consume_for(f, duration), try_consume_until
//   in.try_consume_all(f)               Result<size_t>: what is there
//   for (auto& item : in), for (auto& item : in.until(stop))
//   in.peek([most][, stop])             Result<span<const T>>; any T
//   in.try_peek([most]), release(n)     release frees the first n
//   in.try_peek_for(duration[, most]), try_peek_until(time[, most])
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token.
// The capacity is rounded up to a power of two. reserve() and peek() give one
// slot at most. A try_ call with no time limit never waits for another thread.
// The algorithm is in internal/low_latency/ring.h.

#ifndef ACQREL_QUEUE_LOW_LATENCY_QUEUE_H_
#define ACQREL_QUEUE_LOW_LATENCY_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/low_latency/ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class LowLatencyQueue
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::low_latency, internal::LineRing<T, Backend>, Wait>> {
 public:
  struct Producer : LowLatencyQueue::HeapQueue::ProducerBase {};
  struct Consumer : LowLatencyQueue::HeapQueue::ConsumerBase {};
  using LowLatencyQueue::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }
  [[nodiscard]] Consumer consumer() { return {this->make_consumer()}; }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_LOW_LATENCY_QUEUE_H_
