// Pacing and prefetching for a side that learns of each slot from its stamp.
//
// Stamps say nothing of the slots further on. So in a fast stream, or after a
// run of successes, a side looks at the other side's cursor, as a hint alone. A
// lone message never makes it look, and costs only the line that it is in.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_

#include <bit>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::internal {

// Positions go up by `Step` for each slot.
template <typename Slot, Index Step = 1>
class Lookahead {
 public:
  explicit Lookahead(Index position)
      : limit_(position), pacer_(position / Step) {}

  // How many slots from `position` are thought to be ready. It may be negative.
  std::int64_t known(Index position) const noexcept {
    return distance(position, limit_) >> std::countr_zero(Step);
  }
  bool covers(Index position, std::size_t count) const noexcept {
    return distance(position + (count - 1) * Step, limit_) > 0;
  }

  // Before a claim that is not covered.
  [[ACQREL_INLINE]] bool should_look(Index position, std::size_t count,
                                     std::size_t capacity,
                                     Pause pause) noexcept {
    const bool is_fast =
        pacer_.pace(position / Step, {capacity, count, sizeof(Slot)}, pause);
    pacer_.found(count);
    return is_fast || ++streak_ > 3;
  }

  // Takes the limit that the other side's cursor gives. Returns the slots to
  // it.
  std::size_t look(Index position, Index limit, std::size_t capacity) noexcept {
    limit_ = limit;
    const std::size_t found =
        clamped_distance(position, limit, capacity * Step) / Step;
    return pacer_.found(found), found;
  }

  // After a claim that failed.
  void miss() noexcept { streak_ = 0, pacer_.found(0); }
  void forget(Index position) noexcept { limit_ = position; }

 private:
  Index limit_;
  std::size_t streak_ = 0;
  Pacer pacer_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
