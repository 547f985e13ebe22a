// How either side of a stamped ring claims slots. Producers want them kFree and
// move the tail; consumers want them kFull and move the head.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/lookout.h"
#include "acqrel/queue/internal/pacing.h"
#include "acqrel/queue/internal/stamped_mishaps.h"
#include "acqrel/queue/internal/stamped_slots.h"
#include "acqrel/queue/internal/witness.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename R, Phase Wanted, bool Competes>
class StampedCursor {
 public:
  using Ring = R;
  static constexpr bool kWrites = Wanted == kFree;
  static constexpr bool kCompetes = Competes;

  explicit StampedCursor(const Ring& ring)
      : ring_(ring),
        position_(kWrites ? ring.tail() : ring.head()),
        lookout_(position_) {
    if constexpr (!Competes) catch_up();
  }

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return position_; }

  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    lookout_.pace(position_, wanted, ring_.capacity());
  }

  template <typename Witness = NoWitness>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted,
                                              Witness witness = {}) noexcept {
    if constexpr (Competes) position_ = cursor().load(arch::relaxed);
    for (Backoff backoff;;) {
      if (kWrites && Competes && (position_ & kSealed) != 0) [[unlikely]] {
        position_ -= kSealed;
        ring_.signals().finish_closing();
        return Status::closed;
      }
      const std::int64_t lead = ring_.ready(position_, Wanted);
      if (lead < 0) {
        lookout_.miss();
        return kWrites ? Status::full : Status::empty;
      }
      const bool hole = !kWrites && lead == kHole - kFull;
      if (lead != 0 && !hole) [[unlikely]] {  // Another handle was here first.
        const Index stale = position_;
        if constexpr (Competes) position_ = cursor().load(arch::relaxed);
        if (position_ == stale) return Status::damaged;
        continue;
      }

      std::size_t count = 1;
      while (!hole && count < wanted &&
             ring_.ready(position_ + count * kStep, Wanted) == 0)
        ++count;
      if constexpr (Competes) {
        witness.announce(position_);
        // Pairs with abandon(), if that gave these slots back.
        if (Index seen = position_; !cursor().compare_exchange_strong(
                seen, seen + count * kStep, arch::acquire, arch::relaxed))
            [[unlikely]] {
          backoff.pause();
          position_ = cursor().load(arch::relaxed);
          continue;
        }
      }
      if (!hole) [[likely]] {
        lookout_.hit(position_, count, ring_.capacity(),
                     [this] { return limit(); });
        return count;
      }
      clear_hole(ring_, position_);
      step();
    }
  }

 protected:
  // Gives up the claimed slots that have not been handed on when it goes.
  template <bool Needed>
  class Undo {
   public:
    Undo(const StampedCursor& side, std::size_t count)
        : side_(side), end_(side.position_ + count * kStep) {}
    Undo(const Undo&) = delete;
    Undo& operator=(const Undo&) = delete;

    [[ACQREL_INLINE]] ~Undo() {
      if (!Needed || side_.position_ == end_) return;
      if constexpr (kWrites) {
        abandon(side_.ring_, side_.position_, end_);
      } else {
        put_back(side_.ring_, side_.position_, end_);
      }
    }

   private:
    const StampedCursor& side_;
    Index end_;
  };

  // The item in the first of the slots left from a claim of `count`.
  [[ACQREL_INLINE]] auto* next_item(std::size_t count = 1) noexcept {
    const std::size_t ahead =
        Slots<typename Ring::Slot>::kPrefetchDistance + (count - 1);
    if (lookout_.covers(position_, ahead))
      ring_.prefetch(position_ + ahead * kStep);
    return ring_.item(position_);
  }

  // Gives that slot to the other side.
  [[ACQREL_INLINE]] void hand_on() noexcept {
    ring_.hand_on(position_, handed_on());
    step();
  }

  void move_to(Index position) noexcept { position_ = position; }

 private:
  auto& cursor() const noexcept {
    return kWrites ? ring_.header().tail : ring_.header().head;
  }

  // How far the other side's cursor would let this one go.
  [[ACQREL_INLINE]] Index limit() const noexcept {
    return kWrites ? ring_.head() + ring_.lap() : ring_.tail();
  }

  // The stamp with which this side leaves the slot.
  Index handed_on() const noexcept {
    return position_ + (kWrites ? Index{kFull} : ring_.lap());
  }

  [[ACQREL_INLINE]] void step() noexcept {
    position_ += kStep;
    if constexpr (!Competes) {
      arch::compiler_fence();  // For catch_up(): the stamp goes first.
      cursor().store(position_, arch::relaxed);
    }
  }

  // A process may have been killed between a stamp and its cursor.
  void catch_up() noexcept {
    if (distance(handed_on(), ring_.stamp(position_).load(arch::relaxed)) >= 0)
      step();
  }

  Ring ring_;
  Index position_;
  Lookout<typename Ring::Slot, kStep> lookout_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
