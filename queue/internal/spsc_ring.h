// The single-producer, single-consumer algorithm.
//
// The writer owns the slots from `tail` to `head + capacity`, and the reader
// those from `head` to `tail`. Each side publishes its own index with a release
// store and keeps a private copy of the other's, which it refreshes only when
// that copy says it must stop. Every operation is wait-free.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/internal/window.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// A view of a ring. The ring itself holds no pointers.
template <typename T, typename B>
class SpscRing {
 public:
  using value_type = T;
  using Backend = B;
  class Writer;
  class Reader;

  struct Header {
    Signals<Backend> signals;
    alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
    alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  };
  using Layout = RingLayout<Header, T>;

  SpscRing(std::byte* block, Shape shape)
      : header_(Layout::header(block)), slots_(Layout::slots(block, shape)) {}

  void create(Index start, Scope scope) {
    ::new (header_) Header{Signals<Backend>(scope), start, start};
  }

  void destroy() noexcept {
    const Index tail = header_->tail.load(arch::relaxed);
    for (Index index = header_->head.load(arch::relaxed); index != tail;
         ++index) {
      Element::destroy(slots_.at(index));
    }
  }

  Signals<Backend>& signals() const noexcept { return header_->signals; }
  void close() const noexcept { signals().close(); }
  std::size_t capacity() const noexcept { return slots_.capacity(); }

  std::size_t size() const noexcept {
    const Index head = header_->head.load(arch::relaxed);
    return clamped_distance(head, header_->tail.load(arch::relaxed),
                            capacity());
  }

 private:
  using Element = Elements<T, Backend>;
  static constexpr bool kPlainBytes = std::is_trivially_copyable_v<T>;

  Header* header_;
  Slots<T> slots_;
};

template <typename T, typename B>
class SpscRing<T, B>::Writer {
 public:
  using Ring = SpscRing;
  static constexpr bool kWrites = true;
  static constexpr bool kCompetes = false;

  explicit Writer(const Ring& ring)
      : ring_(ring),
        room_(ring.slots_, ring.header_->tail.load(arch::relaxed)) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return room_.position(); }
  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    room_.pace(wanted, wanted);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (room_.size() >= wanted) [[likely]]
      return wanted;
    // Pairs with Reader::advance(): the reader has finished with these slots.
    const Index head = ring_.header_->head.load(arch::acquire);
    return room_.extend(head + ring_.capacity(), wanted, Status::full);
  }

  void advance(std::size_t count) noexcept {
    // Publishes the slots. Pairs with Reader::claim().
    ring_.header_->tail.store(room_.advance(count), arch::release);
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    Element::construct(room_.to_write(), std::forward<Args>(args)...);
    advance(1);
  }

  [[ACQREL_INLINE]] void put_many(std::span<const T> items) {
    if constexpr (kPlainBytes) {
      room_.copy_in(items);
      advance(items.size());
    } else {
      for (const T& item : items) put(item);
    }
  }

  std::span<T> claimed(std::size_t count, std::size_t skip = 0) const noexcept
    requires kPlainBytes
  {
    return room_.run(count, skip);
  }
  [[ACQREL_INLINE]] void prefetch(std::size_t count) const noexcept {
    room_.template prefetch<true>(count);
  }

 private:
  Ring ring_;
  Window<T, B> room_;
};

template <typename T, typename B>
class SpscRing<T, B>::Reader {
 public:
  using Ring = SpscRing;
  static constexpr bool kWrites = false;
  static constexpr bool kCompetes = false;

  explicit Reader(const Ring& ring)
      : ring_(ring),
        ready_(ring.slots_, ring.header_->head.load(arch::relaxed)) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return ready_.position(); }
  [[ACQREL_INLINE]] void pace(std::size_t wanted,
                              std::size_t per_call = 0) const noexcept {
    ready_.pace(wanted, std::max(wanted, per_call));
  }
  [[ACQREL_INLINE]] void expect() const noexcept { ready_.expect(); }

  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (ready_.size() >= wanted) [[likely]]
      return wanted;
    // Pairs with Writer::advance(): the elements up to here are whole.
    const Index tail = ring_.header_->tail.load(arch::acquire);
    return ready_.extend(tail, wanted, Status::empty);
  }

  void advance(std::size_t count) noexcept {
    // Gives the slots back. Pairs with Writer::claim().
    ring_.header_->head.store(ready_.advance(count), arch::release);
  }

  [[ACQREL_INLINE]] Result<T> take() {
    return Element::take(ready_.to_read(), [this] { advance(1); });
  }

  [[ACQREL_INLINE]] std::size_t take_many(std::span<T> items,
                                          std::size_t count) {
    if constexpr (kPlainBytes) {
      ready_.copy_out(items.first(count));
      advance(count);
    } else {
      for (T& item : items.first(count)) {
        Element::take_into(item, ready_.to_read());
        advance(1);
      }
    }
    return count;
  }

  std::span<const T> claimed(std::size_t count,
                             std::size_t skip = 0) const noexcept
    requires kPlainBytes
  {
    return ready_.run(count, skip);
  }
  [[ACQREL_INLINE]] void prefetch(std::size_t count) const noexcept {
    ready_.template prefetch<false>(count);
  }

 private:
  Ring ring_;
  Window<T, B> ready_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
