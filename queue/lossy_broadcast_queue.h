// One producer that never waits, and any number of subscribers. A subscriber
// that falls a whole ring behind is told `lagged`, and goes on from the oldest
// item. T must be trivially copyable.
//
//   LossyBroadcastQueue<T, Wait, Backend> queue(capacity[, memory])
//   queue.producer()                    Producer (one at a time)
//   queue.subscribe([from_oldest])      Subscriber, perhaps with the history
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
//   in.missed(), lag()
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token.
// consume() lends a copy. A try_ call with no time limit never waits for
// another thread. The algorithm is in internal/lossy/ring.h.

#ifndef ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_
#define ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>
#include <cstdint>
#include <limits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/lossy/ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

namespace internal {

template <typename Reader, typename Wait, typename Lease>
class LossySubscriber : public BasicConsumer<Reader, Wait, Lease> {
 public:
  using LossySubscriber::BasicConsumer::BasicConsumer;

  // How many items it has been told `lagged` about, in all.
  std::uint64_t missed() const {
    this->check_not_moved();
    return this->side().missed();
  }

  // How many it has neither read nor missed. Past the capacity, some are lost.
  std::size_t lag() const {
    this->check_not_moved();
    return clamped_distance(this->side().position(), this->side().ring().tail(),
                            std::numeric_limits<std::size_t>::max());
  }
};

}  // namespace internal

struct FromOldest {};
inline constexpr FromOldest from_oldest;

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class LossyBroadcastQueue
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::lossy_broadcast, internal::LossyRing<T, Backend>,
          Wait, internal::BasicProducer, internal::LossySubscriber>> {
 public:
  struct Producer : LossyBroadcastQueue::HeapQueue::ProducerBase {};
  struct Subscriber : LossyBroadcastQueue::HeapQueue::ConsumerBase {};
  using LossyBroadcastQueue::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }

  // Sees or misses every push that starts after this returns.
  [[nodiscard]] Subscriber subscribe() const noexcept {
    return {this->make_consumer()};
  }
  // The same, but it starts with the oldest item that the ring still holds.
  [[nodiscard]] Subscriber subscribe(FromOldest) const noexcept {
    return {this->make_consumer(internal::WithHistory{})};
  }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_
