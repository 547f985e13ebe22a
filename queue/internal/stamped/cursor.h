// How either side of a stamped ring claims slots. Producers want them kFree and
// move the tail; consumers want them kFull and move the head.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/stamped/rollback.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/waiting/lookahead.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename R, Phase Wanted, bool Competes>
class StampedCursor {
  static constexpr bool kWrites = Wanted == kFree;

 public:
  using Ring = R;

  explicit StampedCursor(const Ring& ring)
      : ring_(ring),
        position_(kWrites ? ring.tail() : ring.head()),
        lookahead_(position_) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return position_; }
  bool covers(UpTo wanted) const noexcept {
    return lookahead_.covers(position_, wanted.count);
  }
  void forget() noexcept { lookahead_.forget(position_); }
  [[ACQREL_INLINE]] void pace(UpTo) const noexcept {
    lookahead_.pace(ring_.capacity());
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted,
                                              auto intent) noexcept {
    if constexpr (Competes) position_ = cursor().load(arch::relaxed);
    for (Backoff backoff;;) {
      if (kWrites && Competes && (position_ & kSealed) != 0) [[unlikely]] {
        position_ -= kSealed;
        return Status::closed;
      }
      const std::int64_t lead = ring_.ready(position_, Wanted);
      if (lead < 0) {
        lookahead_.miss();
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
      while (!hole && count < wanted.count &&
             ring_.ready(position_ + count * kStep, Wanted) == 0)
        ++count;
      if constexpr (Competes) {
        intent.announce(position_);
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
        lookahead_.hit(position_, count, ring_.capacity(), [this] {
          return kWrites ? ring_.head() + ring_.lap() : ring_.tail();
        });
        return count;
      }
      clear_hole(ring_, position_);
      step();
    }
  }

  [[ACQREL_INLINE]] void cancel(std::size_t count) const noexcept
    requires Competes
  {
    if constexpr (kWrites) {
      abandon(ring_, position_, position_ + count * kStep);
    } else if constexpr (Ring::kItemsCanReturn) {
      put_back(ring_, position_, position_ + count * kStep);
    }
  }

 protected:
  // The item in the first of the claimed slots.
  [[ACQREL_INLINE]] auto* next_item() const noexcept {
    constexpr std::size_t kAhead =
        Slots<typename Ring::Slot>::kPrefetchDistance;
    if (covers({kAhead + 1})) ring_.prefetch(position_ + kAhead * kStep);
    return ring_.item(position_);
  }

  // Gives that slot to the other side.
  [[ACQREL_INLINE]] void publish() noexcept {
    ring_.publish(position_,
                  position_ + (kWrites ? Index{kFull} : ring_.lap()));
    step();
  }

  void move_to(Index position) noexcept { position_ = position; }

 private:
  auto& cursor() const noexcept {
    return kWrites ? ring_.cursors().tail : ring_.cursors().head;
  }

  [[ACQREL_INLINE]] void step() noexcept {
    position_ += kStep;
    if constexpr (!Competes) {
      arch::compiler_fence();  // For repair after a kill: the stamp goes first.
      cursor().store(position_, arch::relaxed);
    }
  }

  Ring ring_;
  Index position_;
  Lookahead<typename Ring::Slot, kStep> lookahead_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
