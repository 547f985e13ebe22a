// One producer, and subscribers that each see every item, in order. The slowest
// holds the producer back.
//
//   BroadcastQueue<T, Wait, Backend> queue(capacity, max_consumers[, memory])
//   queue.producer()                    Producer (one at a time)
//   queue.subscribe()                   Subscriber
//   queue.subscribe_after(a, ...)       Subscriber that stays behind those
//   queue.collector()                   Collector (one at a time)
//   queue.max_consumers(), lags()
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
//   in.id(), lag()                      from any thread
//
//   collector.collect()                 one pass; true if it found room
//   collector.run([stop])               until the queue closes
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token. A
// try_ call with no time limit never waits for another thread. The algorithm is
// in internal/broadcast/ring.h.

#ifndef ACQREL_QUEUE_BROADCAST_QUEUE_H_
#define ACQREL_QUEUE_BROADCAST_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <vector>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/broadcast/collector.h"
#include "acqrel/queue/internal/broadcast/heap_broadcast.h"
#include "acqrel/queue/internal/broadcast/ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

// How many items a subscriber has yet to read.
struct Lag {
  std::size_t id;
  std::size_t items;
  bool operator==(const Lag&) const = default;
};

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class BroadcastQueue
    : public internal::HeapBroadcast<internal::Kind::broadcast,
                                     internal::BroadcastRing<T, Backend>,
                                     Wait> {
 public:
  struct Producer : BroadcastQueue::HeapQueue::ProducerBase {};
  struct Subscriber : BroadcastQueue::HeapBroadcast::SubscriberBase {};
  struct Collector
      : internal::BasicCollector<internal::BroadcastRing<T, Backend>, Wait> {};

  using BroadcastQueue::HeapBroadcast::HeapBroadcast;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }

  // Sees every push that starts after this returns.
  [[nodiscard]] Subscriber subscribe() { return {this->join({})}; }

  // The same, but sees an item only once each of `upstream` has popped or
  // released it, or has left.
  [[nodiscard]] Subscriber subscribe_after(
      const Subscriber& upstream,
      const std::same_as<Subscriber> auto&... more) {
    return {this->join({membership_of(upstream), membership_of(more)...})};
  }

  // While it lives, the producer learns of room only from it.
  [[nodiscard]] Collector collector() {
    return {{this->lifetime().collectors.take(
                 1, "acqrel: this queue already has a live collector"),
             this->ring()}};
  }

  std::vector<Lag> lags() const { return internal::lags_in<Lag>(this->ring()); }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_BROADCAST_QUEUE_H_
