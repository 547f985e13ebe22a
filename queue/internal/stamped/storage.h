// The storage of the queues with many producers or many consumers.
//
// A position is an index times kStep. A slot's stamp is the position that it is
// serving plus a phase, so one load says whose turn it is, and in which lap.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_

#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

inline constexpr Index kStep = 4;

enum Phase : Index {
  kFree = 0,
  kFull = 1,
  kHole = 2,      // A producer claimed it, and will never fill it.
  kReturned = 3,  // A consumer claimed it, and could not take the item.
};

template <typename Backend>
struct StampedCursors {
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> holes;
  arch::Atomic<Index, Backend> returned;
  // Where a pop can throw: the head, less the items that may yet come back.
  arch::Atomic<Index, Backend> settled;
  // Of the producers, then the consumers: see overtaking.h.
  arch::Atomic<Index, Backend> overtaken_until[2];
};

template <typename T, typename Backend>
class StampedStorage {
 public:
  using Counter = arch::Atomic<Index, Backend>;
  using Cursors = StampedCursors<Backend>;
  struct Header {
    QueueState<Backend> state;
    Cursors cursors;
  };
  struct Slot {
    T* item() noexcept { return reinterpret_cast<T*>(bytes); }

    Counter stamp;
    alignas(T) std::byte bytes[sizeof(T)];
  };
  using Layout = RingLayout<Header, Slot>;
  using SegmentLayout = RingLayout<Cursors, Slot>;

  StampedStorage(std::byte* block, Shape shape)
      : state_(&reinterpret_cast<Header*>(block)->state),
        cursors_(&reinterpret_cast<Header*>(block)->cursors),
        holes_(&cursors_->holes),
        slots_(Layout::slots(block, shape)) {}

  // One segment of a queue, whose segments share these two.
  StampedStorage(std::byte* block, Shape shape, QueueState<Backend>& state,
                 Counter& holes)
      : state_(&state),
        cursors_(reinterpret_cast<Cursors*>(block)),
        holes_(&holes),
        slots_(SegmentLayout::slots(block, shape)) {}

  QueueState<Backend>& state() const noexcept { return *state_; }
  Cursors& cursors() const noexcept { return *cursors_; }
  Counter& holes() const noexcept { return *holes_; }
  std::size_t capacity() const noexcept { return slots_.capacity(); }
  Index lap() const noexcept { return capacity() * kStep; }
  Index head() const noexcept { return cursors_->head.load(arch::relaxed); }
  Index tail() const noexcept {
    return cursors_->tail.load(arch::relaxed) & ~kSealed;
  }

  const Slots<Slot>& slots() const noexcept { return slots_; }
  Slot* slot(Index position) const noexcept {
    return slots_.at(position / kStep);
  }
  Counter& stamp(Index position) const noexcept {
    return slot(position)->stamp;
  }

  // Hands the slot to whoever `stamp` names. Pairs with the acquire in
  // ready(), and protects the item.
  static void publish(Slot& slot, Index stamp) noexcept {
    slot.stamp.store(stamp, arch::release);
  }
  void publish(Index position, Index stamp) const noexcept {
    publish(*slot(position), stamp);
  }

  // Zero if the slot is in `phase` for this position, negative if it is yet to
  // be, and positive if it is past that.
  std::int64_t ready(Index position, Phase phase) const noexcept {
    return distance(position + phase, stamp(position).load(arch::acquire));
  }

  // Counts a claimed slot that no item will come back from.
  void settle() const noexcept {
    // Whoever counts it sees its claim. Pairs with is_settled().
    cursors_->settled.fetch_add(kStep, arch::release);
  }

  // Whether the head is at `position`, and every slot before it has settled.
  bool is_settled(Index position) const noexcept {
    // Pairs with settle(), so that a later slot cannot stand in for an earlier.
    return cursors_->settled.load(arch::acquire) == position &&
           head() == position;
  }

 private:
  QueueState<Backend>* state_;
  Cursors* cursors_;
  Counter* holes_;
  Slots<Slot> slots_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_
