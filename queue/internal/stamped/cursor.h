// The slow path of a stamped ring: several slots, other handles, holes, a
// sealed tail and pacing. Producers want slots kFree and move the tail;
// consumers want them kFull and move the head. None of it depends on the type
// of the items.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/stamped/contention.h"
#include "acqrel/queue/internal/stamped/force_gate.h"
#include "acqrel/queue/internal/stamped/lookahead.h"
#include "acqrel/queue/internal/stamped/overtaking.h"
#include "acqrel/queue/internal/stamped/rollback.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Storage, Phase Wanted>
class StampedCursor : public SideDefaults {
  using Backend = typename Storage::Backend;
  static constexpr StampedKind kKind = Storage::kKind;
  static constexpr bool kWrites = Wanted == kFree;
  static constexpr bool kCompetes =
      kWrites ? kKind.many_producers : kKind.many_consumers;
  static constexpr bool kTakesBack = !kWrites && kKind.items_can_return;

 public:
  using Cursor = StampedCursor;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{
      .writes = kWrites,
      .competes = kCompetes,
      .lends_one = true,
      .can_force = kWrites && kKind.many_consumers};

  explicit StampedCursor(const Storage& ring)
      : ring_(ring), window_(kWrites ? ring.tail() : ring.head()) {
    if constexpr (kCompetes) Overtaking<Wanted>::check(ring, position());
  }

  const Storage& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }
  void forget() noexcept { window_.forget(); }
  void end_streak() noexcept { window_.end_streak(); }

  // The other side's cursor is only a hint, since the stamps decide.
  void pace(UpTo wanted, Pause pause) noexcept {
    if (window_.known() != 0) return;
    if (!kWrites && streak() < kLongestBurst) {
      window_.found = 0;  // So that it makes no look.
    } else if (pause == Pause::never) {
      // Without a pause, a look would cost the other side more than it gains.
      window_.stop = position() + ring_.lap();
      return;
    }
    const std::size_t per_call = extent(wanted);
    if (pace_by_hint(window_, per_call, [&] { look(per_call, pause); }))
      prefetch_first<true, kStep>(ring_.raw_slots(), position(),
                                  window_.size());
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> claim(UpTo wanted, Pause pause,
                            Intent intent = {}) noexcept {
    if (has_returned()) return claim_returned();
    return claim_next(wanted, pause, intent);
  }

  // A search for no slots takes none, but still steps over holes.
  template <typename Intent = NoIntent>
  Result<std::size_t> probe(Intent intent = {}) noexcept {
    if (has_returned()) return std::size_t{0};
    return claim_next(UpTo{0}, Pause::never, intent);
  }

  [[ACQREL_INLINE]] void prefetch_next() const noexcept {
    if constexpr (!kWrites)
      prefetch_slot<false>(&ring_.stamp(position()),
                           ring_.raw_slots().stride * kStep);
  }

  // An answer that `is_final` must count every claim.
  bool is_busy(bool is_final = false) const noexcept {
    if constexpr (kWrites) {
      return is_slot_in_use();
    } else {
      return is_item_coming(is_final);
    }
  }

  void cancel(std::size_t count) const noexcept {
    if constexpr (kWrites && kCompetes) {
      abandon(ring_, position(), position() + count * kStep);
    } else if constexpr (kTakesBack) {
      put_back(ring_, position(), position() + count * kStep);
    }
  }

  // Other consumers may be waiting to see whether the item comes back.
  void notify() const noexcept {
    if constexpr (kTakesBack) ring_.state().not_empty().notify();
  }

 protected:
  auto& cursor() const noexcept {
    if constexpr (kWrites) {
      return ring_.cursors().tail;
    } else {
      return ring_.cursors().head;
    }
  }

  bool has_returned() const noexcept {
    return kTakesBack && ring_.cursors().returned.load(arch::relaxed) != 0;
  }

  // Claims slots that have been found ready. A loss leaves the cursor in
  // `from`.
  bool take(Index& from, std::size_t count, auto intent) const noexcept {
    if constexpr (!kCompetes) return true;
    intent.announce(from);
    // Pairs with abandon(), if that gave these slots back.
    return cursor().compare_exchange_strong(from, from + count * kStep,
                                            arch::acquire, arch::relaxed);
  }

  // A side for one moves its cursor only when it is done with the slot.
  void pass(Index done) const noexcept {
    if constexpr (!kCompetes) {
      arch::compiler_fence();  // For repair after a kill: the stamp goes first.
      cursor().store(done + kStep, arch::relaxed);
    }
  }

  Storage ring_;
  Window window_;

 private:
  // In items. In a shorter streak a reader follows the stamps alone, since a
  // look at the tail stalls the writer for longer than pacing could then save.
  static constexpr std::size_t kLongestBurst = 128;

  std::size_t streak() const noexcept { return window_.streak() / kStep; }
  std::size_t extent(UpTo wanted) const noexcept {
    return std::min(wanted.count, ring_.capacity()) * kStep;
  }

  // In a fast stream it first pauses, until the next half of the ring is ready.
  void look(std::size_t per_call, Pause pause) noexcept {
    const std::size_t half = ring_.lap() / 2;
    const Index last = (position() + per_call - kStep) | (half - kStep);
    const auto is_ready = [&] {
      const Index stamp = ring_.stamp(last).load(arch::relaxed);
      return distance(last + Wanted, stamp) >= 0;
    };
    if (internal::pace<Backend>(
            {ring_.lap(), window_.found, per_call, streak()}, pause,
            is_ready)) {
      window_.stop = last + kStep;
      window_.found = half;
    } else {
      window_.extend(kWrites ? ring_.head() + ring_.lap() : ring_.tail());
    }
  }

  Index load_cursor() const noexcept {
    if constexpr (kCompetes) return cursor().load(arch::relaxed);
    return position();
  }

  Result<std::size_t> claim_next(UpTo wanted, Pause pause,
                                 auto intent) noexcept {
    Result<std::size_t> count = search(wanted, pause, intent);
    if (count) {
      window_.stop = latest(window_.stop, position() + *count * kStep);
    } else {
      window_.miss();
    }
    return count;
  }

  Result<std::size_t> search(UpTo wanted, Pause pause, auto intent) noexcept {
    Index& at = window_.position;
    Index seen = load_cursor();
    if (kCompetes && seen != at && wanted.count != 0)
      seen = contention_.after_overtaken(cursor(), seen, pause);
    bool has_rivals = false;
    for (bool is_stale = false;;) {
      if (seen == at && is_stale) return Status::damaged;
      if (kCompetes && seen != at) {
        has_rivals = wanted.count == 1;
        const bool has_won = has_rivals && race(seen, pause, intent);
        at = seen & ~kSealed;
        if (seen != at) return kWrites ? Status::closed : Status::damaged;
        Overtaking<Wanted>::check(ring_, at);
        if (has_won) break;
      }
      const std::int64_t lead = ring_.ready(at, Wanted);
      if (lead < 0) return kWrites ? Status::full : Status::empty;
      const bool hole = !kWrites && lead == kHole - kFull;
      is_stale = lead != 0 && !hole;  // Another handle was here first.
      if (is_stale) {
        seen = load_cursor();
        continue;
      }
      if (!hole && wanted.count == 0) return wanted.count;

      const std::size_t count = hole ? 1 : ready_from(at, wanted.count);
      if (!try_take(seen, count, pause, intent)) continue;
      if (hole) {
        clear_hole(ring_, at);
        pass(at);
        at += kStep;
        seen = load_cursor();
      } else if (has_rivals) {
        break;
      } else {
        return count;
      }
    }
    lookahead_.extend(ring_, at);
    return wanted.count;
  }

  // Claims one slot, for as long as the cursor is among those known to be
  // ready.
  bool race(Index& seen, Pause pause, auto intent) noexcept {
    while (seen % kStep == 0 && lookahead_.covers(ring_, seen)) {
      if (try_take(seen, 1, pause, intent)) return true;
    }
    return false;
  }

  bool try_take(Index& seen, std::size_t count, Pause pause,
                auto intent) noexcept {
    const Index tried = seen;
    if (take(seen, count, intent)) return true;
    // Among such rivals, this is cheaper than a check by each winner.
    Overtaking<Wanted>::note(ring_, tried);
    seen = contention_.after_loss(cursor(), seen, pause);
    return false;
  }

  // How many slots in a row are ready, given that the `first` is.
  std::size_t ready_from(Index first, std::size_t most) const noexcept {
    if (most == 1) return 1;
    const Storage ring = ring_;  // So that it stays in registers.
    // A batch reads all its stamps before it writes any.
    prefetch_all<true, kStep>(ring.raw_slots(), first,
                              std::min(window_.known(), extent({most})));
    std::size_t count = 1;
    while (count < most && ring.ready(first + count * kStep, Wanted) == 0)
      ++count;
    return count;
  }

  Result<std::size_t> claim_returned() noexcept {
    const auto returned = take_back(ring_);
    if (!returned) return Status::busy;
    window_.position = *returned;
    window_.stop = *returned + kStep;
    return std::size_t{1};
  }

  // Whether the slot's last user has claimed it and not finished, or the last
  // push could still throw and give its slot back.
  bool is_slot_in_use() const noexcept {
    const Index last_lap = position() - ring_.lap();
    const Index newest = position() - kStep;
    return ring_.stamp(last_lap).load(arch::relaxed) != last_lap + kFull ||
           (kKind.many_consumers &&
            Overtaking<kFull>::is_possible(ring_, last_lap) &&
            distance(last_lap, ring_.head()) > 0) ||
           (kKind.pushes_can_fail &&
            ring_.stamp(newest).load(arch::relaxed) == newest + kFree);
  }

  // Whether a producer has claimed the slot and not finished, or a consumer may
  // yet put an item back.
  bool is_item_coming(bool is_final) const noexcept {
    if (ring_.state().refuses_pushes() && !ForceGate<Storage>(ring_).try_seal())
      return true;
    return (kKind.many_producers &&
            (Overtaking<kFree>::is_possible(ring_, position()) ||
             ring_.state().refuses_pushes() || is_final) &&
            distance(position(), ring_.tail()) > 0) ||
           (kTakesBack && !ring_.is_settled(position()));
  }

  Lookahead<Storage, Wanted> lookahead_{position()};
  Contention<Backend> contention_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_CURSOR_H_
