// The algorithm of LowLatencyQueue, for one producer and one consumer.
//
// The writer publishes its tail in the cache line that holds the item, so the
// two cross to the other core together. The reader watches that line, and never
// stores to its stamp: it frees slots through its own head. Every operation is
// wait-free.

#ifndef ACQREL_QUEUE_INTERNAL_LOW_LATENCY_RING_H_
#define ACQREL_QUEUE_INTERNAL_LOW_LATENCY_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/low_latency/cursor.h"
#include "acqrel/queue/internal/low_latency/storage.h"
#include "acqrel/queue/internal/storage/elements.h"

namespace acqrel::internal {

// A side's place among the lines.
template <typename R, bool Writes>
class LineSide : public LineCursor<typename R::Storage, Writes> {
 public:
  using Ring = R;
  using LineSide::LineCursor::LineCursor;

  void forget() noexcept {
    this->window_.forget();
    is_forgotten_ = true;
  }

 protected:
  using T = typename R::value_type;
  using Line = StampedLine<T, typename R::Backend>;
  static constexpr std::size_t kPerLine = kItemsPerLine<T>;

  bool is_forgotten() const noexcept { return is_forgotten_; }
  Line* line() const noexcept { return line_; }
  T* slot() const noexcept { return line_->items() + place_; }

  // Moves on by one slot. Returns whether that is in another line.
  bool step() noexcept {
    ++this->window_.position;
    if constexpr (kPerLine != 1) {
      if (++place_ != kPerLine) return false;
      place_ = 0;
    }
    line_ = find_line();
    return true;
  }

 private:
  Line* find_line() const noexcept {
    return this->ring_.lines().template as<Line>(this->position() / kPerLine);
  }

  Line* line_ = find_line();
  std::size_t place_ = this->position() % kPerLine;
  bool is_forgotten_ = false;  // Of a null `line_`, GCC would warn.
};

template <typename Ring>
class LineWriter : public LineSide<Ring, true> {
  using T = typename Ring::value_type;
  using Line = typename LineWriter::LineSide::Line;
  using Element = Elements<T, typename Ring::Backend>;

 public:
  using LineWriter::LineSide::LineSide;

  // A push is try_claim() and put(), and then a look for sleepers.

  bool try_claim(UpTo wanted) const noexcept {
    if (!this->window_.covers(wanted.count)) [[unlikely]]
      return false;
    return !this->ring_.state().refuses_pushes();
  }

  template <typename... Args>
  void put(Args&&... args) {
    if constexpr (sizeof(Line) > arch::kCacheLine)
      prefetch_slot<true>(this->line(), sizeof(Line));
    Element::construct(this->slot(), std::forward<Args>(args)...);
    publish();
  }

  // In place.

  std::span<T> run(std::size_t count) const noexcept
    requires std::is_trivially_copyable_v<T>
  {
    return {this->slot(), count};
  }
  void advance(std::size_t count) noexcept {
    if (count != 0) publish();
  }

 private:
  void publish() noexcept {
    // Publishes this item and all before it. Pairs with published().
    this->line()->stamp.store(this->position() + 1, arch::release);
    if (!this->step()) return;
    prefetch_ahead<true, Line>(this->ring_.lines(),
                               this->position() / this->kPerLine,
                               this->window_.size() / this->kPerLine);
  }
};

template <typename Ring>
class LineReader : public LineSide<Ring, false> {
  using T = typename Ring::value_type;
  using Element = Elements<T, typename Ring::Backend>;

 public:
  using LineReader::LineSide::LineSide;

  // A pop is try_claim(), front() and pop_front(), and then a look for
  // sleepers.

  bool try_claim(UpTo wanted) noexcept {
    Window& window = this->window_;
    if (window.covers(wanted.count)) return true;
    if (this->is_forgotten()) [[unlikely]]
      return false;
    const Index tail = Ring::published(this->line()->stamp);
    const Index found = tail - window.position;
    if (found < wanted.count || found > this->ring_.capacity()) [[unlikely]]
      return false;
    window.stop = tail;
    return true;
  }

  MoveOrCopy<T> front() const noexcept { return Element::moved(this->slot()); }

  void pop_front() noexcept {
    Element::destroy(this->slot());
    // Frees the slot. Pairs with the writer's look().
    this->ring_.header().head.store(this->position() + 1, arch::release);
    this->step();
  }

  // In place.

  T& lend() const noexcept { return Element::lent(this->slot()); }

  std::span<const T> run(std::size_t count) const noexcept {
    return {this->slot(), count};
  }
};

template <typename T, typename B>
class LineRing : public LineStorage<B, kItemsPerLine<T>> {
 public:
  using value_type = T;
  using Storage = typename LineRing::LineStorage;
  using Layout = LineLayout<T, B>;
  using Writer = LineWriter<LineRing>;
  using Reader = LineReader<LineRing>;

  LineRing(std::byte* block, Shape shape)
      : Storage(block, Layout::slots(block, shape), shape) {}

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Reader reader(*this); reader.try_claim({1});) reader.pop_front();
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOW_LATENCY_RING_H_
