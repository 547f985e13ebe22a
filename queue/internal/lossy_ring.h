// The lossy broadcast algorithm: a ring of seqlocks.
//
// A slot's stamp is 2 * index + 1 while that item is written, and 2 * index + 2
// once it is whole. The writer never looks at a reader. A reader copies an item
// and then checks that the stamp has not moved.

#ifndef ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
#define ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_

#include <cstddef>
#include <span>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/atomic_words.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/lookout.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename B>
class LossyRing {
 public:
  using value_type = T;
  using Backend = B;
  class Writer;
  class Reader;

  struct Header {
    Signals<B> signals;
    alignas(arch::kPadding) arch::Atomic<Index, B> tail;
    Index first;
  };
  struct Slot {
    arch::Atomic<Index, B> stamp;
    AtomicWords<T, B> item;
  };
  using Layout = RingLayout<Header, Slot>;

  LossyRing(std::byte* block, Shape shape)
      : header_(Layout::header(block)), slots_(Layout::slots(block, shape)) {}

  void create(Index start, Scope scope) {
    ::new (header_) Header{Signals<B>(scope), start, start};
    for (Index index = start - capacity(); index != start; ++index) {
      ::new (slots_.at(index)) Slot{whole(index), {}};
    }
  }
  void destroy() noexcept {}

  Signals<B>& signals() const noexcept { return header_->signals; }
  void close() const noexcept { signals().close(); }
  std::size_t capacity() const noexcept { return slots_.capacity(); }
  Index tail() const noexcept { return header_->tail.load(arch::relaxed); }
  std::size_t size() const noexcept {
    return clamped_distance(header_->first, tail(), capacity());
  }

 private:
  using Machine = arch::internal::Machine<B>;
  static constexpr std::size_t kAhead = Slots<Slot>::kPrefetchDistance;

  static constexpr Index whole(Index index) { return 2 * index + 2; }

  Header* header_;
  Slots<Slot> slots_;
};

template <typename T, typename B>
class LossyRing<T, B>::Writer {
 public:
  using Ring = LossyRing;
  static constexpr bool kWrites = true;
  static constexpr bool kCompetes = false;

  explicit Writer(const Ring& ring) : ring_(ring), tail_(ring.tail()) {
    // A process may have been killed between a stamp and the tail.
    if (ring_.slots_.at(tail_)->stamp.load(arch::relaxed) == whole(tail_))
      advance();
  }

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return tail_; }
  static void pace(std::size_t /*wanted*/) noexcept {}
  static Result<std::size_t> claim(std::size_t wanted) noexcept {
    return wanted;
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    if constexpr (std::is_constructible_v<T, Args...>) {
      write(T(std::forward<Args>(args)...));
    } else {
      write(T{std::forward<Args>(args)...});
    }
  }

  void put_many(std::span<const T> items) noexcept {
    for (const T& item : items) write(item);
  }

 private:
  [[ACQREL_INLINE]] void write(const T& item) noexcept {
    // In a small ring that line may be one that a reader is on.
    if (ring_.capacity() >= 8 * kAhead)
      ring_.slots_.template prefetch<true>(tail_ + kAhead);
    Slot& slot = *ring_.slots_.at(tail_);
    slot.stamp.store(whole(tail_) - 1, arch::relaxed);
    // Whoever sees a new word sees the odd stamp. Pairs with Reader::read().
    Machine::fence(arch::release);
    slot.item.write(item);
    // Publishes the item. Pairs with Reader::lead().
    slot.stamp.store(whole(tail_), arch::release);
    advance();
  }

  void advance() noexcept {
    arch::compiler_fence();  // For the constructor: the stamp goes first.
    ring_.header_->tail.store(++tail_, arch::relaxed);
  }

  Ring ring_;
  Index tail_;
};

template <typename T, typename B>
class LossyRing<T, B>::Reader {
  using Snapshot = typename AtomicWords<T, B>::Snapshot;

 public:
  using Ring = LossyRing;
  static constexpr bool kWrites = false;
  static constexpr bool kCompetes = false;

  explicit Reader(const Ring& ring)
      : ring_(ring), head_(ring.tail()), lookout_(head_) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return head_; }
  std::uint64_t missed() const noexcept { return missed_; }

  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    lookout_.pace(head_, wanted, ring_.capacity());
  }

  // Nothing can be held, so taking may still find that it has been overtaken.
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted) noexcept {
    const std::int64_t ahead = lead();
    if (ahead > 0) [[unlikely]]
      return catch_up();
    if (ahead < 0) {
      lookout_.miss();
      return Status::empty;
    }
    lookout_.hit(head_, wanted, ring_.capacity(),
                 [this] { return ring_.tail(); });
    return wanted;
  }

  [[ACQREL_INLINE]] Result<T> take() noexcept {
    Snapshot snapshot;
    if (!read(snapshot)) [[unlikely]]
      return catch_up();
    return snapshot.value();
  }

  Result<std::size_t> take_many(std::span<T> items, std::size_t most) noexcept {
    std::size_t count = 0;
    for (Snapshot snapshot;
         count < most && (count == 0 || lead() == 0) && read(snapshot);) {
      items[count++] = snapshot.value();
    }
    if (count == 0) return catch_up();
    return count;
  }

 private:
  // Zero if the next item is whole, negative if it is yet to be, and positive
  // if it has been overwritten.
  std::int64_t lead() const noexcept {
    // Pairs with the second stamp in Writer::write().
    return distance(whole(head_),
                    ring_.slots_.at(head_)->stamp.load(arch::acquire));
  }

  [[ACQREL_INLINE]] bool read(Snapshot& snapshot) noexcept {
    if (lookout_.covers(head_, kAhead))
      ring_.slots_.template prefetch<false>(head_ + kAhead);
    const Slot& slot = *ring_.slots_.at(head_);
    slot.item.read(snapshot);
    // Pairs with the fence in Writer::write().
    Machine::fence(arch::acquire);
    if (slot.stamp.load(arch::relaxed) != whole(head_)) return false;
    ++head_;
    return true;
  }

  // Moves to the oldest item that is still held. The tail may not yet count the
  // item that has overwritten ours.
  [[ACQREL_INLINE]] Status catch_up() noexcept {
    const Index stamp = ring_.slots_.at(head_)->stamp.load(arch::relaxed);
    const Index overwriter = head_ + (stamp - whole(head_) + 1) / 2;
    const Index oldest =
        latest(overwriter + 1, ring_.tail()) - ring_.capacity();
    if (distance(head_, oldest) <= 0) return Status::damaged;
    missed_ += oldest - std::exchange(head_, oldest);
    return Status::lagged;
  }

  Ring ring_;
  Index head_;
  std::uint64_t missed_ = 0;
  Lookout<Slot> lookout_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
