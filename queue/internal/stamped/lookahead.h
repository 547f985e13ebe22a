// Lets handles that race for a cursor retry in one step.
//
// A claim must know that its slot is ready. To read the stamp between a lost
// race and the next attempt costs a line transfer, in which time the cursor
// moves again. But a slot that is ready stays so until it is claimed, so stamps
// can be read well ahead.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_LOOKAHEAD_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_LOOKAHEAD_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/stamped/storage.h"

namespace acqrel::internal {

// For the side that wants slots in the phase `Wanted`.
template <typename Storage, Phase Wanted>
class Lookahead {
  // Otherwise the other side has one handle, which goes through the slots in
  // order. One stamp then vouches for all the slots before it.
  static constexpr bool kReadsEachStamp =
      Storage::kKind.many_producers && Storage::kKind.many_consumers;

 public:
  explicit Lookahead(Index position) : until_(position) {}

  // Whether the slot is ready, unless it has been claimed.
  bool covers(const Storage& ring, Index position) noexcept {
    if (is_known(ring, position)) return true;
    if constexpr (kReadsEachStamp) {
      refresh(ring);
    } else {
      const Index far = position + std::min(kLead, ring.capacity() / 2) * kStep;
      if (ring.ready(far, Wanted) == 0) until_ = far + kStep;
    }
    return is_known(ring, position);
  }

  // For a handle that has won `position` among rivals. It reads for them all.
  void extend(const Storage& ring, Index position) noexcept {
    if (!kReadsEachStamp || position / kStep % kPeriod != 0) return;
    refresh(ring);
    const Index from = is_known(ring, position) ? until_ : position + kStep;
    if (from - position > 2 * kLead * kStep) return;
    for (until_ = from; until_ != from + kStride * kStep; until_ += kStep) {
      const std::int64_t lead = ring.ready(until_, Wanted);
      if (lead < 0 || (Wanted == kFull && lead == kHole - kFull)) break;
    }
    // Passes on what the stamps protect. Pairs with refresh().
    if (until_ != from) shared(ring).store(until_, arch::release);
  }

 private:
  // In slots. This many last each of 64 threads through a call.
  [[ACQREL_LOCAL]] static constexpr std::size_t kLead = 128;
  // One claim in kPeriod reads up to kStride stamps, which is about as many
  // lines as can be on their way at once.
  static constexpr std::size_t kPeriod = 16;
  static constexpr std::size_t kStride = 64;

  static auto& shared(const Storage& ring) noexcept {
    if constexpr (Wanted == kFree) {
      return ring.cursors().free_until;
    } else {
      return ring.cursors().full_until;
    }
  }

  bool is_known(const Storage& ring, Index position) const noexcept {
    return until_ - position - 1 < ring.lap();
  }
  void refresh(const Storage& ring) noexcept {
    until_ = shared(ring).load(arch::acquire);  // Pairs with extend().
  }

  Index until_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_LOOKAHEAD_H_
