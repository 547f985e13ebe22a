// The storage of the queues with many producers or many consumers.
//
// A position is an index times kStep. A slot's stamp is the position that it is
// serving plus a phase, so one load says whose turn it is, and in which lap.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_

#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

inline constexpr std::size_t kStep = 4;

enum Phase : Index {
  kFree = 0,
  kFull = 1,
  kHole = 2,      // A producer claimed it, and will never fill it.
  kReturned = 3,  // A consumer claimed it, and could not take the item.
};

template <typename Backend>
struct StampedCursors {
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  arch::Atomic<Index, Backend> free_until;  // See lookahead.h.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  arch::Atomic<Index, Backend> full_until;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> holes;
  arch::Atomic<Index, Backend> returned;
  // Where a pop can throw: the head, less the items that may yet come back.
  arch::Atomic<Index, Backend> settled;
  // Of the producers, then the consumers: see overtaking.h.
  arch::Atomic<Index, Backend> overtaken_until[2];
  arch::Atomic<Index, Backend> forcing;  // See force_gate.h.
};

template <typename Backend>
struct StampedHeader {
  QueueState<Backend> state;
  StampedCursors<Backend> cursors;
};

// What the algorithm needs to know of a ring, in place of the type of its
// items.
struct StampedKind {
  bool many_producers;
  bool many_consumers;
  bool pushes_can_fail;   // A producer may give a claimed slot back.
  bool items_can_return;  // A consumer may put a claimed item back.
};

// Each slot begins with its stamp.
template <typename B, StampedKind K>
class StampedStorage {
 public:
  using Backend = B;
  using Counter = arch::Atomic<Index, Backend>;
  using Cursors = StampedCursors<Backend>;
  static constexpr StampedKind kKind = K;

  // The segments of an unbounded queue share `state` and `holes`.
  StampedStorage(QueueState<Backend>& state, Cursors& cursors, Counter& holes,
                 RawSlots slots)
      : state_(&state),
        cursors_(&cursors),
        holes_(&holes),
        slots_{slots.first, slots.mask * kStep, slots.stride / kStep} {}

  void create(Index start, Scope scope) {
    ::new (state_)
        QueueState<B>(scope, K.many_consumers ? Wakes::one : Wakes::all,
                      K.many_producers ? Wakes::one : Wakes::all);
    create_slots(start * kStep);
  }
  void create_slots(Index first) {
    ::new (cursors_)
        Cursors{first, first, first, first, 0, 0, first, {first, first}, 0};
    for (Index position = first; position != first + lap(); position += kStep)
      ::new (&stamp(position)) Counter(position + kFree);
  }

  // After this no claim can succeed. Returns the final tail.
  Index seal() const noexcept {
    return cursors_->tail.fetch_or(kSealed, arch::relaxed) & ~kSealed;
  }
  void close() const noexcept {
    if constexpr (K.many_producers) seal();
    state_->close();
  }

  QueueState<Backend>& state() const noexcept { return *state_; }
  Cursors& cursors() const noexcept { return *cursors_; }
  Counter& holes() const noexcept { return *holes_; }
  std::size_t lap() const noexcept { return slots_.mask + kStep; }
  std::size_t capacity() const noexcept { return lap() / kStep; }
  Index head() const noexcept { return cursors_->head.load(arch::relaxed); }
  Index tail() const noexcept {
    return cursors_->tail.load(arch::relaxed) & ~kSealed;
  }

  Index traffic() const noexcept { return (head() + tail()) / kStep; }

  // The head, as if holes had been passed and returned items never claimed.
  Index net_head() const noexcept {
    return head() + kStep * (holes_->load(arch::relaxed) -
                             cursors_->returned.load(arch::relaxed));
  }
  std::size_t size() const noexcept {
    // A process can be killed between a stamp and the count of holes. So each
    // hole is counted early and uncounted late, and there only 0 is trusted.
    if (state_->not_full().scope() != Scope::process &&
        holes_->load(arch::relaxed) != 0)
      return size_by_stamps();
    const Index from = net_head();
    return clamped_distance(from, tail(), lap()) / kStep;
  }

  template <typename Slot>
  Slot& slot(Index position) const noexcept {
    return *slots_.as<Slot, sizeof(Slot) / kStep>(position);
  }
  Counter& stamp(Index position) const noexcept {
    return *reinterpret_cast<Counter*>(slots_.at(position));
  }

  const RawSlots& raw_slots() const noexcept { return slots_; }

  // Hands a slot to whoever `value` names. Pairs with the acquire in ready(),
  // and protects the item.
  static void publish(Counter& stamp, Index value) noexcept {
    stamp.store(value, arch::release);
  }
  void publish(Index position, Index value) const noexcept {
    publish(stamp(position), value);
  }

  // Zero if the slot is in `phase` for this position, negative if it is yet to
  // be, and positive if it is past that.
  static std::int64_t ready(const Counter& stamp, Index position,
                            Phase phase) noexcept {
    return distance(position + phase, stamp.load(arch::acquire));
  }
  std::int64_t ready(Index position, Phase phase) const noexcept {
    return ready(stamp(position), position, phase);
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
  std::size_t size_by_stamps() const noexcept {
    Index position = head();
    const std::size_t slots = clamped_distance(position, tail(), lap()) / kStep;
    Index items = slots + cursors_->returned.load(arch::relaxed);
    for (std::size_t left = slots; left != 0; --left) {
      if (stamp(position).load(arch::relaxed) == position + kHole) --items;
      position += kStep;
    }
    return clamped_distance(0, items, capacity());
  }

  QueueState<Backend>* state_;
  Cursors* cursors_;
  Counter* holes_;
  RawSlots slots_;  // Addressed by position.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_STORAGE_H_
