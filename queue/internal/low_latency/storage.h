// The storage of LowLatencyQueue: lines that each hold a stamp and some items.
//
// A stamp is the tail as it was when the writer last wrote to that line. It has
// a place of its own, so the bytes of an item are never taken for one.

#ifndef ACQREL_QUEUE_INTERNAL_LOW_LATENCY_STORAGE_H_
#define ACQREL_QUEUE_INTERNAL_LOW_LATENCY_STORAGE_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <new>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

// An item that does not fit beside a stamp gets several cache lines to itself.
template <typename T>
inline constexpr std::size_t kItemsPerLine =
    std::max<std::size_t>((arch::kCacheLine - sizeof(Index)) / sizeof(T), 1);

template <typename T, typename Backend>
struct alignas(std::max(arch::kCacheLine, alignof(T))) StampedLine {
  T* items() noexcept { return reinterpret_cast<T*>(bytes); }

  arch::Atomic<Index, Backend> stamp;
  alignas(T) std::byte bytes[kItemsPerLine<T> * sizeof(T)];
};

template <typename Backend>
struct LineHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
};

// A shape counts items, and the block has a power-of-two number of lines.
template <typename T, typename Backend>
struct LineLayout : RingLayout<LineHeader<Backend>, StampedLine<T, Backend>> {
  static constexpr std::size_t bytes(Shape shape) {
    return LineLayout::RingLayout::bytes(in_lines(shape));
  }
  static RawSlots slots(std::byte* block, Shape shape) {
    return LineLayout::RingLayout::slots(block, in_lines(shape));
  }

 private:
  static constexpr Shape in_lines(Shape shape) {
    return {std::bit_ceil((shape.capacity - 1) / kItemsPerLine<T> + 1)};
  }
};

template <typename B, std::size_t PerLine>
class LineStorage {
 public:
  using Backend = B;
  using Stamp = arch::Atomic<Index, B>;

  LineStorage(std::byte* block, RawSlots lines, Shape shape)
      : header_(reinterpret_cast<LineHeader<B>*>(block)),
        lines_(lines),
        capacity_(shape.capacity) {}

  // Positions must not wrap, since `PerLine` need not divide 2^64. From 0, that
  // would take centuries.
  void create(Index /*start*/, Scope scope) {
    ::new (header_) LineHeader<B>{QueueState<B>(scope), 0};
    for (Index line = 0; line <= lines_.mask; ++line)
      ::new (lines_.at(line)) Stamp(0);
  }

  LineHeader<B>& header() const noexcept { return *header_; }
  QueueState<B>& state() const noexcept { return header_->state; }
  void close() const noexcept { state().close(); }
  const RawSlots& lines() const noexcept { return lines_; }
  std::size_t capacity() const noexcept { return capacity_; }

  Stamp& stamp(Index position) const noexcept {
    return *reinterpret_cast<Stamp*>(lines_.at(position / PerLine));
  }

  // Pairs with the writer's publish(): the items up to there are whole.
  static Index published(const Stamp& stamp) noexcept {
    return stamp.load(arch::acquire);
  }

  Index head() const noexcept { return header_->head.load(arch::relaxed); }
  Index tail() const noexcept {
    const Index from = head();
    return from + items_from(from);
  }
  std::size_t size() const noexcept { return items_from(head()); }

 private:
  // The tail has no word of its own, which would cost each push a store. So
  // this searches the stamps, in steps that double and then halve.
  std::size_t items_from(Index from) const noexcept {
    const auto has = [&](std::size_t count) {
      const Index last = from + count - 1;
      return count <= capacity_ &&
             distance(last, stamp(last).load(arch::relaxed)) > 0;
    };
    std::size_t step = 1;
    while (has(step)) step *= 2;
    std::size_t count = step / 2;
    for (step /= 4; step != 0; step /= 2) {
      if (has(count + step)) count += step;
    }
    return count;
  }

  LineHeader<B>* header_;
  RawSlots lines_;
  std::size_t capacity_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOW_LATENCY_STORAGE_H_
