// A FIFO queue from many producers to many consumers that grows as needed, and
// gives memory back as it drains.
//
//   UnboundedQueue<T, Wait, Backend> queue([items_per_segment][, memory])
//   queue.producer(), consumer()        Producer, Consumer; 65,535 in all
//   queue.reserve(items)                sets room aside until the queue ends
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
//   out.try_push_no_alloc(item)         `full` where it would have to allocate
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
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token. No
// push waits, and one that cannot grow the queue throws std::bad_alloc. A try_
// call with no time limit never waits for another thread. The algorithm is in
// internal/unbounded/ring_chain.h.
//
// Under NapWait, or once reserve() or try_push_no_alloc is in use, no push or
// pop frees memory. Drained segments are used again, and reserve() frees them.

#ifndef ACQREL_QUEUE_UNBOUNDED_QUEUE_H_
#define ACQREL_QUEUE_UNBOUNDED_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <limits>
#include <memory>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/consumer.h"
#include "acqrel/queue/internal/handles/lifetime.h"
#include "acqrel/queue/internal/handles/producer.h"
#include "acqrel/queue/internal/storage/aligned.h"
#include "acqrel/queue/internal/unbounded/ring_chain.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class UnboundedQueue {
  using Rings = internal::RingChain<T, Backend>;
  using Lease = typename internal::HandleCount<Backend>::Lease;

 public:
  using InternalTraits = internal::UnboundedTraits<Rings, Wait>;
  using value_type = T;
  struct Producer
      : internal::BasicProducer<typename Rings::Writer, Wait, Lease> {
    template <internal::Pushable<T> U = T>
    [[nodiscard, ACQREL_INLINE]] Result<void> try_push_no_alloc(U&& item) {
      this->check_live();
      this->side().keep_spares();
      return this->template put<internal::WithoutAllocating>(
          internal::NoWait{}, std::forward<U>(item));
    }
  };
  struct Consumer
      : internal::BasicConsumer<typename Rings::Reader, Wait, Lease> {};

  UnboundedQueue()
      : UnboundedQueue(kFirstSegment, kDefaultSegment, {}, nullptr) {}
  explicit UnboundedQueue(std::size_t items_per_segment,
                          internal::StartAt start = {})
      : UnboundedQueue(items_per_segment, items_per_segment, start, nullptr) {}

  // A template, so that a literal 0 is still a size.
  template <std::derived_from<internal::MemoryResource> Memory>
  explicit UnboundedQueue(Memory* memory)
      : UnboundedQueue(kFirstSegment, kDefaultSegment, {},
                       internal::checked_memory(memory)) {}
  UnboundedQueue(std::size_t items_per_segment,
                 internal::MemoryResource* memory)
      : UnboundedQueue(items_per_segment, items_per_segment, {},
                       internal::checked_memory(memory)) {}

  ~UnboundedQueue() {
    if (lifetime_.end().destroys_items) rings_->destroy();
    std::destroy_at(&*rings_);
  }

  // Sets aside room for this many items, until the queue ends, and frees the
  // spare segments. A handle made later may allocate, to keep that room whole.
  void reserve(std::size_t items) { rings_->reserve(items); }

  [[nodiscard]] Producer producer() {
    return {{lease(), typename Rings::Writer(*rings_)}};
  }
  [[nodiscard]] Consumer consumer() {
    return {{lease(), typename Rings::Reader(*rings_)}};
  }

  void close() noexcept { lifetime_.close(*rings_); }
  bool is_closed() const noexcept { return rings_->state().is_closed(); }
  static constexpr std::size_t capacity() noexcept {
    return std::numeric_limits<std::size_t>::max();
  }
  std::size_t size() const noexcept { return rings_->size(); }

 private:
  // Up to 64 KB.
  static constexpr std::size_t kDefaultSegment = std::bit_floor(
      std::max<std::size_t>(65536 / sizeof(typename Rings::Slot), 8));
  // Up to 256 bytes. A real-time thread is not to meet the steps of growth.
  static constexpr std::size_t kFirstSegment =
      internal::kNaps<Wait> ? kDefaultSegment
                            : std::bit_floor(std::max<std::size_t>(
                                  256 / sizeof(typename Rings::Slot), 2));

  UnboundedQueue(std::size_t first_segment, std::size_t items_per_segment,
                 internal::StartAt start, internal::MemoryResource* memory)
      : rings_(std::in_place, first_segment, items_per_segment, start.index,
               memory) {
    if constexpr (internal::kNaps<Wait>) rings_->keep_spares();
    if constexpr (Wait::kSleeps)
      arch::internal::Machine<Backend>::prepare_fences();
  }

  // Both sides share a count, since they share each segment's count of pins.
  Lease lease() {
    return lifetime_.producers.take(
        65535, "acqrel: an UnboundedQueue can have 65,535 handles at a time");
  }

  internal::Aligned<Rings> rings_;
  internal::Lifetime<Backend> lifetime_;
  internal::ItemAlignment<alignof(T)> alignment_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_UNBOUNDED_QUEUE_H_
