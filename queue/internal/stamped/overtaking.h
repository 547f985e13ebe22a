// Lets a failed try_ call tell `busy` from `empty` or `full` without a look at
// the other side's cursor, which would stall that side at every poll.
//
// The difference shows only while a call can be seen to be unfinished: when a
// later one has overtaken it, or when it runs the user's own code. Such a
// call raises a bound, and only below that bound is the cursor worth a look.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_OVERTAKING_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_OVERTAKING_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/stamped/storage.h"

namespace acqrel::internal {

// For the side that wants slots in the phase `Wanted`.
template <Phase Wanted>
struct Overtaking {
  static bool is_possible(const auto& ring, Index position) noexcept {
    // Other processes may be of a release that raises no bound.
    return ring.state().not_full().scope() != Scope::process ||
           is_noted(ring, position);
  }

  [[ACQREL_INLINE]] static void note(const auto& ring,
                                     Index position) noexcept {
    if (!is_noted(ring, position)) [[unlikely]]
      raise(bound(ring), position + kAhead);
  }

  // For a handle that has come to `position` through the claims of others. The
  // one before has seen to its own predecessor, if it has finished.
  [[ACQREL_INLINE]] static void check(const auto& ring,
                                      Index position) noexcept {
    const Index before = position - kStep;
    if (!is_noted(ring, position) &&
        (Wanted == kFree ? ring.ready(before, kFull)
                         : ring.ready(before + ring.lap(), kFree)) < 0)
      note(ring, position);
  }

 private:
  // So that the bound is seldom written, even under constant contention.
  static constexpr Index kAhead = 1024 * kStep;

  static auto& bound(const auto& ring) noexcept {
    return ring.cursors().overtaken_until[Wanted];
  }
  static bool is_noted(const auto& ring, Index position) noexcept {
    return distance(position, bound(ring).load(arch::relaxed)) > 0;
  }

  [[gnu::cold, gnu::noinline]] static void raise(auto& word,
                                                 Index least) noexcept {
    for (Index seen = word.load(arch::relaxed); distance(seen, least) > 0;) {
      if (word.compare_exchange_strong(seen, least, arch::relaxed,
                                       arch::relaxed))
        return;
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_OVERTAKING_H_
