// The storage of the queues with many producers or many consumers.
//
// A position is an index times kStep. A slot's stamp is the position that it is
// serving plus a phase, so one load says whose turn it is, and in which lap.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_SLOTS_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_SLOTS_H_

#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/internal/slots.h"

namespace acqrel::internal {

inline constexpr Index kStep = 4;

enum Phase : Index {
  kFree = 0,
  kFull = 1,
  kHole = 2,      // A producer claimed it, and will never fill it.
  kReturned = 3,  // A consumer claimed it, and could not take the item.
};

template <typename Backend>
struct StampedHeader {
  Signals<Backend> signals;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> holes;
  arch::Atomic<Index, Backend> returned;
};

template <typename T, typename Backend>
class StampedSlots {
 public:
  using Counter = arch::Atomic<Index, Backend>;
  using Header = StampedHeader<Backend>;
  struct Slot {
    Counter stamp;
    alignas(T) std::byte item[sizeof(T)];
  };
  using Layout = RingLayout<Header, Slot>;

  // Rings that make up one queue count their holes together.
  StampedSlots(std::byte* block, Shape shape, Counter* holes = nullptr)
      : header_(Layout::header(block)),
        slots_(Layout::slots(block, shape)),
        holes_(holes != nullptr ? holes : &header_->holes) {}

  Header& header() const noexcept { return *header_; }
  Signals<Backend>& signals() const noexcept { return header_->signals; }
  Counter& holes() const noexcept { return *holes_; }
  std::size_t capacity() const noexcept { return slots_.capacity(); }
  Index lap() const noexcept { return capacity() * kStep; }

  Counter& stamp(Index position) const noexcept {
    return slots_.at(position / kStep)->stamp;
  }
  T* item(Index position) const noexcept {
    return reinterpret_cast<T*>(slots_.at(position / kStep)->item);
  }

  // Both sides write the stamp.
  [[ACQREL_INLINE]] void prefetch(Index position) const noexcept {
    slots_.template prefetch<true>(position / kStep);
  }

  // Hands the slot to whoever `stamp` names. Pairs with the acquire in
  // ready(), and protects the item.
  void hand_on(Index position, Index stamp) const noexcept {
    this->stamp(position).store(stamp, arch::release);
  }

  // For a slot whose owner has died, and so will not touch it again.
  bool restamp(Index position, Phase phase, Index stamp) const noexcept {
    Index expected = position + phase;
    return this->stamp(position).compare_exchange_strong(
        expected, stamp, arch::relaxed, arch::relaxed);
  }

  // Zero if the slot is in `phase` for this position, negative if it is yet to
  // be, and positive if it is past that.
  std::int64_t ready(Index position, Phase phase) const noexcept {
    return distance(position + phase, stamp(position).load(arch::acquire));
  }

 private:
  Header* header_;
  Slots<Slot> slots_;
  Counter* holes_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_SLOTS_H_
