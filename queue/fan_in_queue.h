// A bounded queue from many producers to one consumer, in which each producer
// has a ring of its own, a lane. So producers never contend. Each one's items
// keep their order, and there is no order between producers.
//
//   FanInQueue<T, Wait, Backend> queue(capacity, max_producers[, memory])
//   queue.producer()                    Producer, with the lowest free lane
//   queue.consumer()                    Consumer (one at a time)
//   queue.max_producers()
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
// The capacity is that of each lane, rounded up to a power of two, and size()
// counts all lanes. producer() allocates a lane that has never been used. A
// try_ call with no time limit never waits for another thread. The algorithm is
// in internal/fan_in/ring.h.

#ifndef ACQREL_QUEUE_FAN_IN_QUEUE_H_
#define ACQREL_QUEUE_FAN_IN_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/fan_in/heap_lanes.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class FanInQueue {
  using Ring = internal::FanInRing<T, Backend, Wait::kSleeps>;
  using Lanes = internal::HeapLanes<Ring>;

 public:
  using InternalTraits =
      internal::QueueTraits<internal::Kind::fan_in, Ring, Wait>;
  using value_type = T;
  struct Producer : InternalTraits::template Producer<typename Lanes::Lease> {};
  struct Consumer : InternalTraits::template Consumer<
                        typename internal::HandleCount<Backend>::Lease> {};

  FanInQueue(std::size_t capacity, std::size_t max_producers,
             internal::StartAt start = {})
      : FanInQueue({capacity, max_producers}, start, nullptr) {}
  FanInQueue(std::size_t capacity, std::size_t max_producers,
             internal::MemoryResource* memory)
      : FanInQueue({capacity, max_producers}, {},
                   internal::checked_memory(memory)) {}
  ~FanInQueue() {
    const internal::Ending ending = lifetime_.end();
    if (ending.destroys_items) lanes_.ring().destroy();
    if (!ending.frees_memory) lanes_.keep_memory();
  }

  [[nodiscard]] Producer producer() {
    auto [lease, id] = lanes_.take(lifetime_.producers);
    return {{std::move(lease), typename Ring::Writer(lanes_.ring(), id)}};
  }
  [[nodiscard]] Consumer consumer() {
    return {{lifetime_.consumers.take(1, internal::kSecondConsumer),
             typename Ring::Reader(lanes_.ring())}};
  }

  void close() noexcept { lifetime_.close(lanes_.ring()); }
  bool is_closed() const noexcept { return lanes_.ring().is_closed(); }
  std::size_t capacity() const noexcept { return lanes_.ring().capacity(); }
  std::size_t size() const noexcept { return lanes_.ring().size(); }
  std::size_t max_producers() const noexcept { return lanes_.ring().count(); }

 private:
  template <typename Q>
  friend class internal::Disposal;  // Which needs lifetime().

  FanInQueue(internal::Shape shape, internal::StartAt start,
             internal::MemoryResource* memory)
      : lanes_(shape, start, memory) {
    if constexpr (Wait::kSleeps)
      arch::internal::Machine<Backend>::prepare_fences();
  }

  const internal::Lifetime<Backend>& lifetime() const noexcept {
    return lifetime_;
  }

  Lanes lanes_;
  internal::Lifetime<Backend> lifetime_;
  internal::ItemAlignment<alignof(T)> alignment_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_FAN_IN_QUEUE_H_
