// Pacing and prefetching for a side that learns of each slot from its stamp.
//
// Stamps say nothing of the slots further on. So in a fast stream, or after a
// run of successes in a large ring, a side looks at the other side's cursor, as
// a hint alone. A lone message never makes it look, and costs only the line
// that it is in.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::internal {

// Positions go up by `Step` for each slot.
template <typename Backend, typename Slot, Index Step = 1>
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

  // Before a claim of `count` that is not covered. Returns how many slots it
  // has found, if it has looked. `limit()` reads the other side's cursor, and
  // `is_ready(position)`, which may be null, a stamp.
  template <typename IsReady>
  [[ACQREL_INLINE]] std::size_t look(Index position, std::size_t count,
                                     std::size_t capacity, Pause pause,
                                     auto limit, IsReady is_ready) noexcept {
    if (pacer_.should_pace(position / Step, {capacity, count, sizeof(Slot)},
                           pause)) {
      if constexpr (!std::is_null_pointer_v<IsReady>) {
        if (const std::size_t chunk = chunk_of(capacity); count < chunk) {
          const Index last =
              (position + (count - 1) * Step) | (chunk - 1) * Step;
          return found(position,
                       pause_until<Backend>([=] { return is_ready(last); })
                           ? last + Step
                           : limit(),
                       capacity);
        }
      }
      pacer_.pause({capacity, count, sizeof(Slot)});
    } else if (++streak_ <= 3 || chunk_of(capacity) != 0) {
      return pacer_.found(count), 0;
    }
    return found(position, limit(), capacity);
  }

  // After a claim that failed.
  void miss() noexcept { streak_ = 0, pacer_.found(0); }
  void forget(Index position) noexcept { limit_ = position; }

 private:
  std::size_t found(Index position, Index limit,
                    std::size_t capacity) noexcept {
    limit_ = limit;
    const std::size_t slots =
        clamped_distance(position, limit, capacity * Step) / Step;
    return pacer_.found(slots), slots;
  }

  Index limit_;
  std::size_t streak_ = 0;
  Pacer<Backend> pacer_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_LOOKAHEAD_H_
