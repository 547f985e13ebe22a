// The broadcast algorithm: SpscRing with a head for each subscriber.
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
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/internal/subscriptions.h"
#include "acqrel/queue/internal/window.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename B>
class BroadcastRing {
  static_assert(std::is_copy_constructible_v<T>,
                "each subscriber gets a copy of an element");

 public:
  using value_type = T;
  using Backend = B;
  class Writer;
  class Reader;

  struct Header {
    Signals<B> signals;
    alignas(arch::kPadding) arch::Atomic<Index, B> tail;
    Index oldest_alive;  // The writer's, for elements with a destructor.
    alignas(arch::kPadding) arch::Atomic<Index, B> collected;
    arch::Atomic<std::uint32_t, B> has_collector;
  };

  struct Layout : RingLayout<Header, T> {
    static constexpr const char* problem_with(Shape request) {
      if (request.subscribers == 0 || request.subscribers > kMaxSubscribers) {
        return "acqrel: max_consumers must be from 1 to 65536";
      }
      return RingLayout<Header, T>::problem_with(request);
    }
  };

  BroadcastRing(std::byte* block, Shape shape)
      : header_(Layout::header(block)),
        slots_(Layout::slots(block, shape)),
        subscribers_(shape.subscribers) {}

  void create(Index start, Scope scope) {
    ::new (header_) Header{Signals<B>(scope), start, start, start, 0};
    std::ranges::uninitialized_default_construct(subscriptions());
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = header_->oldest_alive; index != tail(); ++index)
        Element::destroy(slots_.at(index));
    }
  }

  Header& header() const noexcept { return *header_; }
  Signals<B>& signals() const noexcept { return header_->signals; }
  std::span<Subscription<B>> subscriptions() const noexcept {
    return {reinterpret_cast<Subscription<B>*>(header_ + 1), subscribers_};
  }
  void close() const noexcept { signals().close(); }
  std::size_t capacity() const noexcept { return slots_.capacity(); }
  Index tail() const noexcept { return header_->tail.load(arch::relaxed); }

  std::size_t lag_of(Index head) const noexcept {
    return clamped_distance(head, tail(), capacity());
  }
  std::size_t size() const noexcept {
    return lag_of(slowest_of(subscriptions(), tail()));
  }

  // Wakes the producer and the later stages, which it may have been holding.
  void remove(Subscription<B>& subscription) const noexcept {
    subscription.leave();
    signals().room.notify();
    signals().items.notify();
  }

 private:
  using Element = Elements<T, B>;
  static constexpr bool kPlainBytes = std::is_trivially_copyable_v<T>;

  Header* header_;
  Slots<T> slots_;
  std::size_t subscribers_;
};

template <typename T, typename B>
class BroadcastRing<T, B>::Writer {
 public:
  using Ring = BroadcastRing;
  static constexpr bool kWrites = true;
  static constexpr bool kCompetes = false;

  explicit Writer(const Ring& ring)
      : ring_(ring), room_(ring.slots_, ring.tail()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return room_.position(); }
  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    room_.pace(wanted, wanted);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (room_.size() >= wanted) [[likely]]
      return wanted;
    const Index limit =
        find_slowest(ring_.header_, ring_.subscriptions(), position()) +
        ring_.capacity();
    // A joiner may show an old head for a moment. What was ours stays ours.
    return room_.extend(latest(limit, position() + room_.size()), wanted,
                        Status::full);
  }

  void advance(std::size_t count) noexcept {
    // Publishes the slots. Pairs with Reader::claim().
    ring_.header_->tail.store(room_.advance(count), arch::release);
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    T* const slot = room_.to_write();
    if constexpr (!std::is_trivially_destructible_v<T>) {
      if (Index& oldest = ring_.header_->oldest_alive;
          oldest + ring_.capacity() == position()) {
        Element::destroy(slot);
        ++oldest;
      }
    }
    Element::construct(slot, std::forward<Args>(args)...);
    advance(1);
  }

  void put_many(std::span<const T> items) {
    if constexpr (kPlainBytes) {
      room_.copy_in(items);
      advance(items.size());
    } else {
      for (const T& item : items) put(item);
    }
  }

  std::span<T> claimed(std::size_t count) const noexcept
    requires kPlainBytes
  {
    return room_.run(count);
  }

 private:
  [[gnu::noinline]] static Index find_slowest(
      Header* header, std::span<Subscription<B>> subscriptions,
      Index tail) noexcept {
    if (header->has_collector.load(arch::relaxed) == 0)
      return slowest_of(subscriptions, tail);
    // Pairs with Collector::collect(), which speaks for every reader.
    return header->collected.load(arch::acquire);
  }

  Ring ring_;
  Window<T, B> room_;
};

template <typename T, typename B>
class BroadcastRing<T, B>::Reader {
 public:
  using Ring = BroadcastRing;
  static constexpr bool kWrites = false;
  static constexpr bool kCompetes = false;

  Reader(const Ring& ring, Subscription<B>& own,
         std::span<const Stage<B>> before)
      : ring_(ring),
        own_(&own),
        before_(before),
        ready_(ring.slots_, own.head()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return ready_.position(); }
  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    ready_.pace(wanted, wanted);
  }
  [[ACQREL_INLINE]] void expect() const noexcept { ready_.expect(); }

  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (ready_.size() >= wanted) [[likely]]
      return wanted;
    // Pairs with Writer::advance(): the elements up to here are whole.
    Index limit = ring_.header_->tail.load(arch::acquire);
    for (const Stage<B>& stage : before_) limit = stage.bound(limit);
    // An earlier stage may still be behind where this one joined.
    return ready_.extend(latest(limit, position() + ready_.size()), wanted,
                         Status::empty);
  }

  bool is_held_up() const noexcept {
    return !before_.empty() && ring_.tail() != position();
  }

  void advance(std::size_t count) noexcept {
    own_->publish(ready_.advance(count));
  }

  // Comes after the light fence with which the producer is notified.
  void notify() const noexcept {
    if (own_->is_followed()) [[unlikely]]
      ring_.signals().items.notify();
  }

  [[ACQREL_INLINE]] Result<T> take() {
    return Element::copy_then(ready_.to_read(), [this] { advance(1); });
  }

  std::size_t take_many(std::span<T> items, std::size_t count) {
    if constexpr (kPlainBytes) {
      ready_.copy_out(items.first(count));
      advance(count);
    } else {
      for (T& item : items.first(count)) {
        item = Element::viewed(ready_.to_read());
        advance(1);
      }
    }
    return count;
  }

  std::span<const T> claimed(std::size_t count) const noexcept {
    return ready_.run(count);
  }

 private:
  Ring ring_;
  Subscription<B>* own_;
  std::span<const Stage<B>> before_;
  Window<T, B> ready_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
