// Pacing and prefetching for a side that learns of each slot from its stamp.
//
// Stamps say nothing of the slots further on. So once a side has had a run of
// successes it looks at the other side's cursor, as a hint alone. A lone
// message never makes it look, and costs only the line that it is in.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_

#include <cstddef>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::internal {

// Positions go up by `Step` for each slot.
template <typename Slot, Index Step = 1>
class Lookahead {
 public:
  explicit Lookahead(Index position) : limit_(position) {}

  // Whether `count` slots from `position` are thought to be ready.
  bool covers(Index position, std::size_t count) const noexcept {
    return distance(position + (count - 1) * Step, limit_) > 0;
  }

  [[ACQREL_INLINE]] void pace(std::size_t capacity) const noexcept {
    pause_after<sizeof(Slot)>(batch_, 1, capacity);
  }

  // After a claim of `count` slots from `position`.
  template <typename Look>
  [[ACQREL_INLINE]] void hit(Index position, std::size_t count,
                             std::size_t capacity, Look look) noexcept {
    if (!covers(position, count) && ++streak_ > 2) [[unlikely]] {
      limit_ = look();
      batch_ = clamped_distance(position, limit_, capacity * Step) / Step;
    }
  }

  void miss() noexcept { streak_ = batch_ = 0; }
  void forget(Index position) noexcept { limit_ = position; }

 private:
  Index limit_;
  std::size_t batch_ = 0;
  std::size_t streak_ = 0;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
