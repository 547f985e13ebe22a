// How either side of a stamped ring claims slots. Producers want them kFree and
// move the tail; consumers want them kFull and move the head.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/stamped/overtaking.h"
#include "acqrel/queue/internal/stamped/rollback.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/waiting/lookahead.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename R, Phase Wanted, bool Competes>
class StampedCursor {
  using Slot = typename R::Slot;
  static constexpr bool kWrites = Wanted == kFree;
  static constexpr Status kNotReady = kWrites ? Status::full : Status::empty;

 public:
  using Ring = R;

  explicit StampedCursor(const Ring& ring)
      : ring_(ring),
        position_(kWrites ? ring.tail() : ring.head()),
        lookahead_(position_) {
    if constexpr (Competes) Overtaking<Wanted>::check(ring, position_);
  }

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return position_; }
  bool covers(UpTo wanted) const noexcept {
    return lookahead_.covers(position_, wanted.count);
  }
  void forget() noexcept { lookahead_.forget(position_); }

  [[ACQREL_INLINE]] void prepare(UpTo wanted, Pause pause) noexcept {
    const auto limit = [this]() ACQREL_INLINE_LAMBDA {
      return kWrites ? ring_.head() + ring_.lap() : ring_.tail();
    };
    const auto is_ready = [stamps = ring_.slots()](Index position) {
      return distance(position + Wanted,
                      stamps.at(position / kStep)->stamp.load(arch::relaxed)) >=
             0;
    };
    ring_.slots().template prefetch_all<true>(
        position_ / kStep,
        lookahead_.look(position_, wanted.count, ring_.capacity(), pause, limit,
                        is_ready));
  }

  // The common case is one slot, with no other handle in the way.
  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted,
                                              auto intent) noexcept {
    Index position = position_;
    if (wanted.count == 1 && (!Competes || cursor(ring_).load(arch::relaxed) ==
                                               position)) [[likely]] {
      prefetch();
      const std::int64_t lead = ring_.ready(position, Wanted);
      if (lead == 0 && take(ring_, position, 1, intent)) [[likely]]
        return std::size_t{1};
      if (lead < 0) return lookahead_.miss(), kNotReady;
    }
    Result<std::size_t> count =
        search(ring_, position, wanted, lookahead_.known(position), intent);
    position_ = position;
    if (!count) lookahead_.miss();
    return count;
  }

  // A search for no slots takes none, but still steps over holes.
  Result<std::size_t> probe(auto intent) noexcept {
    if ((!Competes || cursor(ring_).load(arch::relaxed) == position_) &&
        ring_.ready(position_, Wanted) == 0)
      return std::size_t{0};
    return claim(UpTo{0}, intent);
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
  void move_to(Index position) noexcept { position_ = position; }

  // Calls use(item) on the first of the claimed slots, and gives that slot to
  // the other side.
  [[ACQREL_INLINE]] void hand_on(auto use) {
    const Index position = position_;
    Slot* const slot = ring_.slot(position);
    use(slot->item());
    position_ = position + kStep;
    Ring::publish(*slot, position + (kWrites ? Index{kFull} : ring_.lap()));
    passed(ring_, position);
  }

  auto* item() const noexcept { return ring_.slot(position_)->item(); }

 private:
  static auto& cursor(const Ring& ring) noexcept {
    return kWrites ? ring.cursors().tail : ring.cursors().head;
  }

  // Both sides write the stamp.
  [[ACQREL_INLINE]] void prefetch() const noexcept {
    ring_.slots().template prefetch_ahead<true>(position_ / kStep,
                                                lookahead_.known(position_));
  }

  [[ACQREL_INLINE]] static bool take(const Ring& ring, Index position,
                                     std::size_t count, auto intent) noexcept {
    if constexpr (!Competes) return true;
    intent.announce(position);
    // Pairs with abandon(), if that gave these slots back.
    return cursor(ring).compare_exchange_strong(
        position, position + count * kStep, arch::acquire, arch::relaxed);
  }

  // A side for one moves its cursor only when it is done with the slot.
  [[ACQREL_INLINE]] static void passed(const Ring& ring,
                                       Index position) noexcept {
    if constexpr (!Competes) {
      arch::compiler_fence();  // For repair after a kill: the stamp goes first.
      cursor(ring).store(position + kStep, arch::relaxed);
    }
  }

  // Every other case: several slots, other handles, holes and a sealed tail.
  [[gnu::noinline]] static Result<std::size_t> search(const Ring ring,
                                                      Index& position,
                                                      UpTo wanted,
                                                      std::int64_t known,
                                                      auto intent) noexcept {
    bool is_stale = false;
    for (Backoff<typename Ring::Backend> backoff;;) {
      const Index seen = Competes ? cursor(ring).load(arch::relaxed) : position;
      if (seen == position && is_stale) return Status::damaged;
      if (seen != position) {
        position = seen & ~kSealed;
        if (seen != position) return kWrites ? Status::closed : Status::damaged;
        Overtaking<Wanted>::check(ring, position);
      }
      const std::int64_t lead = ring.ready(position, Wanted);
      if (lead < 0) return kNotReady;
      const bool hole = !kWrites && lead == kHole - kFull;
      is_stale = lead != 0 && !hole;  // Another handle was here first.
      if (is_stale) continue;
      if (!hole && wanted.count == 0) return wanted.count;

      std::size_t count = 1;
      for (; !hole && count < wanted.count &&
             ring.ready(position + count * kStep, Wanted) == 0;
           ++count) {
        // The next batch, where it is known to be ready.
        if (const std::size_t ahead =
                count + std::max(wanted.count, Slots<Slot>::kPrefetchDistance);
            static_cast<std::int64_t>(ahead) < known)
          ring.slots().template prefetch<true>(position / kStep + ahead);
      }
      if (!take(ring, position, count, intent)) {
        backoff.pause(may_back_off(intent));
      } else if (hole) {
        clear_hole(ring, position);
        passed(ring, position);
        position += kStep;
      } else {
        return count;
      }
    }
  }

  Ring ring_;
  Index position_;

  Lookahead<typename Ring::Backend, Slot, kStep> lookahead_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
