// The single-producer, single-consumer algorithm.
//
// The writer owns the slots from `tail` to `head + capacity`, and the reader
// those from `head` to `tail`. Each side publishes its own index with a release
// store and keeps a private copy of the other's, which it refreshes only when
// that copy says it must stop. Every operation is wait-free.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_RING_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/pacing.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/internal/slots.h"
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

  SpscRing(std::byte* block, std::size_t capacity)
      : header_(Layout::header(block)),
        slots_(Layout::slots(block), capacity) {}

  void create(Index start) { ::new (header_) Header{{}, start, start}; }

  void destroy() noexcept {
    const Index tail = header_->tail.load(arch::relaxed);
    for (Index index = header_->head.load(arch::relaxed); index != tail;
         ++index) {
      Element::destroy(slots_.at(index));
    }
    std::destroy_at(header_);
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

  Header* header_;
  Slots<T> slots_;
};

template <typename T, typename B>
class SpscRing<T, B>::Writer {
 public:
  using Ring = SpscRing;

  explicit Writer(const Ring& ring)
      : ring_(ring),
        tail_(ring.header_->tail.load(arch::relaxed)),
        limit_(tail_) {}

  const Ring& ring() const noexcept { return ring_; }

  void pace() const noexcept {
    if (room() == 0) [[unlikely]]
      pause_after<sizeof(T)>(batch_, ring_.capacity());
  }

  // How many of the `wanted` next slots may be written; never none.
  Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (room() >= wanted) [[likely]]
      return wanted;
    // Pairs with Reader::advance(): the reader has finished with these slots.
    limit_ = ring_.header_->head.load(arch::acquire) + ring_.capacity();
    batch_ = room();
    if (room() == 0) return Status::full;
    return std::min(wanted, room());
  }

  template <typename... Args>
  void put(Args&&... args) {
    if (room() > kAhead) ring_.slots_.prefetch_for_write(tail_ + kAhead);
    Element::construct(ring_.slots_.at(tail_), std::forward<Args>(args)...);
    advance(1);
  }

  void put_many(std::span<const T> items) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      const std::span<T> first = claimed(items.size());
      Element::copy(first.data(), items.data(), first.size());
      if (const auto rest = items.subspan(first.size()); !rest.empty()) {
        Element::copy(ring_.slots_.at(0), rest.data(), rest.size());
      }
      advance(items.size());
    } else {
      for (const T& item : items) put(item);
    }
  }

  // The first `count` claimed slots, as far as the end of the array.
  std::span<T> claimed(std::size_t count) const noexcept {
    return ring_.slots_.run(tail_, count);
  }

  Index position() const noexcept { return tail_; }

  void advance(std::size_t count) noexcept {
    // Publishes the slots. Pairs with Reader::claim().
    ring_.header_->tail.store(tail_ += count, arch::release);
  }

 private:
  static constexpr std::size_t kAhead = Slots<T>::kPrefetchDistance;

  std::size_t room() const noexcept {
    return static_cast<std::size_t>(limit_ - tail_);
  }

  Ring ring_;
  Index tail_;
  Index limit_;            // `head + capacity`, as last seen.
  std::size_t batch_ = 0;  // The room that the last look found.
};

template <typename T, typename B>
class SpscRing<T, B>::Reader {
 public:
  using Ring = SpscRing;

  explicit Reader(const Ring& ring)
      : ring_(ring),
        head_(ring.header_->head.load(arch::relaxed)),
        limit_(head_) {}

  const Ring& ring() const noexcept { return ring_; }

  void pace() const noexcept {
    if (ready() == 0) [[unlikely]]
      pause_after<sizeof(T)>(batch_, ring_.capacity());
  }

  // How many of the `wanted` next slots may be read; never none.
  Result<std::size_t> claim(std::size_t wanted) noexcept {
    if (ready() >= wanted) [[likely]]
      return wanted;
    // Pairs with Writer::advance(): the elements up to here are whole.
    limit_ = ring_.header_->tail.load(arch::acquire);
    batch_ = ready();
    if (ready() == 0) return Status::empty;
    return std::min(wanted, ready());
  }

  Result<T> take() {
    if (ready() > kAhead) ring_.slots_.prefetch_for_read(head_ + kAhead);
    return Element::take(ring_.slots_.at(head_), [this] { advance(1); });
  }

  void take_many(std::span<T> items) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      const std::span<const T> first = claimed(items.size());
      Element::copy(items.data(), first.data(), first.size());
      if (const auto rest = items.subspan(first.size()); !rest.empty()) {
        Element::copy(rest.data(), ring_.slots_.at(0), rest.size());
      }
      advance(items.size());
    } else {
      for (T& item : items) {
        item = Element::moved(ring_.slots_.at(head_));
        Element::destroy(ring_.slots_.at(head_));
        advance(1);
      }
    }
  }

  // The first `count` claimed slots, as far as the end of the array.
  std::span<const T> claimed(std::size_t count) const noexcept {
    return ring_.slots_.run(head_, count);
  }

  Index position() const noexcept { return head_; }

  void advance(std::size_t count) noexcept {
    // Gives the slots back. Pairs with Writer::claim().
    ring_.header_->head.store(head_ += count, arch::release);
  }

 private:
  static constexpr std::size_t kAhead = Slots<T>::kPrefetchDistance;

  std::size_t ready() const noexcept {
    return static_cast<std::size_t>(limit_ - head_);
  }

  Ring ring_;
  Index head_;
  Index limit_;            // `tail`, as last seen.
  std::size_t batch_ = 0;  // The items that the last look found.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
