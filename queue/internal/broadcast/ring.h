// The broadcast algorithm: the SPSC one, with a head for each subscriber.
//
// The writer's limit follows the slowest head, which it looks for only when the
// limit runs out. A reader's limit is the tail, or the head of a stage before
// it. An element lives until its slot is needed again.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/broadcast/subscriptions.h"
#include "acqrel/queue/internal/spsc/ring.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Backend>
struct BroadcastHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  Index oldest_alive;  // The writer's, for elements with a destructor.
  // The collector's copy of the slowest head.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  arch::Atomic<std::uint32_t, Backend> has_collector;
  arch::Atomic<std::uint32_t, Backend> is_joining;
};

template <typename T, typename B>
class BroadcastRing : public RingView<BroadcastHeader<B>, T> {
  static_assert(std::is_copy_constructible_v<T>,
                "each subscriber gets a copy of an element");
  using View = RingView<BroadcastHeader<B>, T>;
  using Element = Elements<T, B>;

 public:
  using value_type = T;
  using Backend = B;
  class Writer;
  class Reader;
  static constexpr bool kMovesOut = false;
  static constexpr bool kHasCheckpoints = false;

  struct Layout : View::Layout {
    static constexpr const char* problem_with(Shape request) {
      if (request.subscribers == 0 || request.subscribers > kMaxSubscribers) {
        return "acqrel: max_consumers must be from 1 to 65536";
      }
      return View::Layout::problem_with(request);
    }
  };

  BroadcastRing(std::byte* block, Shape shape)
      : View(block, shape), subscribers_(shape.subscribers) {}

  void create(Index start, Scope scope) {
    ::new (&this->header())
        BroadcastHeader<B>{QueueState<B>(scope), start, start, start, 0, 0};
    std::ranges::uninitialized_default_construct(subscriptions());
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = this->header().oldest_alive; index != tail(); ++index)
        Element::destroy(this->slots().at(index));
    }
  }

  QueueState<B>& state() const noexcept { return this->header().state; }
  void close() const noexcept { state().close(); }
  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed);
  }
  std::span<Subscription<B>> subscriptions() const noexcept {
    return {reinterpret_cast<Subscription<B>*>(&this->header() + 1),
            subscribers_};
  }

  std::size_t lag_of(Index head) const noexcept {
    return clamped_distance(head, tail(), this->capacity());
  }
  std::size_t size() const noexcept {
    return lag_of(slowest_of(subscriptions(), tail()).head);
  }

  void remove(Subscription<B>& subscription) const noexcept {
    subscription.leave();
    notify_both();
  }

  // One that has left may have been holding the producer, or a later stage.
  void notify_both() const noexcept {
    state().not_full().notify();
    state().not_empty().notify();
  }

 private:
  std::size_t subscribers_;
};

template <typename T, typename B>
class BroadcastRing<T, B>::Writer : public SpscWriter<BroadcastRing> {
 public:
  using Writer::SpscWriter::SpscWriter;

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    const Slowest slowest = find_slowest(this->ring(), this->position());
    // A joiner may show an old head for a moment. What was ours stays ours.
    Result<std::size_t> room = this->extend(
        latest(slowest.head + this->ring().capacity(), this->limit()), wanted);
    return room == Status::full && slowest.is_joining ? Status::busy : room;
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      if (Index& oldest = this->ring().header().oldest_alive;
          oldest + this->ring().capacity() == this->position()) {
        Element::destroy(this->slot());
        ++oldest;
      }
    }
    Writer::SpscWriter::put(std::forward<Args>(args)...);
  }

 private:
  [[gnu::noinline]] static Slowest find_slowest(BroadcastRing ring,
                                                Index tail) noexcept {
    const auto& header = ring.header();
    if (header.has_collector.load(arch::relaxed) == 0)
      return slowest_of(ring.subscriptions(), tail);
    // Pairs with BasicCollector::collect(), which speaks for every reader.
    return {header.head.load(arch::acquire),
            header.is_joining.load(arch::relaxed) != 0};
  }
};

template <typename T, typename B>
class BroadcastRing<T, B>::Reader : public SpscReader<BroadcastRing> {
 public:
  static constexpr SideTraits kTraits{.can_be_busy = true,
                                      .has_followers = true,
                                      .prefetches = true,
                                      .in_place = true};

  Reader(const BroadcastRing& ring, Subscription<B>& own,
         std::span<const Stage<B>> before)
      : Reader::SpscReader(ring, own.head), own_(&own), before_(before) {}

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    Index limit = this->tail();
    for (const Stage<B>& stage : before_) limit = stage.bound(limit);
    // An earlier stage may still be behind where this one joined.
    return this->extend(latest(limit, this->limit()), wanted);
  }

  // Others will read the element too, so it is copied and left there.
  [[ACQREL_INLINE]] const T& front() const noexcept {
    return Reader::SpscReader::front();
  }
  [[ACQREL_INLINE]] const T& lend() const noexcept { return front(); }
  void pop_front() noexcept { this->advance(1); }
  std::span<const T> run(std::size_t count) const noexcept {
    return this->span(count);
  }

  bool is_busy() const noexcept {
    return !before_.empty() && this->ring().tail() != this->position();
  }

  // Comes after the light fence with which the producer is notified.
  void notify() const noexcept {
    if (own_->is_followed()) [[unlikely]]
      this->ring().state().not_empty().notify();
  }

 private:
  Subscription<B>* own_;
  std::span<const Stage<B>> before_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
