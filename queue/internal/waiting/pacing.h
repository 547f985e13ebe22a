// Keeps a side that has caught up with a fast stream off the shared lines.
//
// Each look at the other side's progress takes away a line that it is writing.
// So in a fast stream a side pauses before it looks again, for as long as it
// takes a good batch to gather. A lone item, a burst or a light stream earns no
// pause. All pauses are in time, so they mean the same on every processor.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/slots.h"

namespace acqrel::internal {

using PacingClock = std::chrono::steady_clock;

// With the readings of the clock around it, this stays under 2 microseconds.
inline constexpr std::chrono::nanoseconds kMaxPause{1850};

inline void spin_until(PacingClock::time_point end) noexcept {
  do {
    arch::cpu_relax();
  } while (PacingClock::now() < end);
}

enum class Pause : bool { never, allowed };

class Pacer {
 public:
  // A ring's size, and how much of it each call uses, in slots.
  struct Scale {
    std::size_t capacity;
    std::size_t per_call;
    std::size_t slot_bytes;
  };

  explicit Pacer(Index position) : mark_(position) {}

  // How many slots the last look found.
  void found(std::size_t slots) noexcept { found_ = slots; }

  // Call before a look. Returns whether the stream is fast.
  [[ACQREL_INLINE]] bool pace(Index position, Scale scale,
                              Pause pause) noexcept {
    if (pause == Pause::never || found_ == 0 ||
        (!is_fast_ && (position - mark_) / 1024 < scale.per_call))
      return false;
    *this = paused(*this, position, scale);
    return is_fast_;
  }

 private:
  // On a copy, so that a handle can stay in registers.
  [[gnu::noinline]] static Pacer paused(Pacer next, Index position,
                                        Scale scale) noexcept {
    const auto now = PacingClock::now();
    const std::int64_t elapsed =
        std::chrono::nanoseconds(now - next.marked_at_).count();
    const auto calls =
        static_cast<std::int64_t>((position - next.mark_) / scale.per_call);
    const auto per_call = static_cast<std::int64_t>(
        K[2] +
        std::min<std::size_t>(scale.per_call * scale.slot_bytes / 2, 300));
    if (!next.is_fast_ || elapsed >= K[4]) {
      const bool was_fast = next.is_fast_;
      next.is_fast_ = elapsed < calls * (per_call + (was_fast ? 0 : 400));
      if (!was_fast)
        next.pause_ =
            std::min<long>(1850, scale.capacity / scale.per_call * K[3]);
      next.mark_ = position;
      next.marked_at_ = now;
      if (!next.is_fast_) return next;
    }
    const auto found = static_cast<std::int64_t>(next.found_ / scale.per_call);
    const auto wanted =
        static_cast<std::int64_t>(scale.capacity / 8 * K[1] / scale.per_call);
    next.pause_ = static_cast<std::int32_t>(std::clamp<std::int64_t>(
        next.pause_ + (wanted - found) * K[0], 0, kMaxPause.count()));
    if (next.pause_ > 0 && found < wanted + wanted * K[7] / 4)
      spin_until(now + std::chrono::nanoseconds(next.pause_));
    return next;
  }

  Index mark_;
  PacingClock::time_point marked_at_;
  std::size_t found_ = 0;
  std::int32_t pause_ = 0;
  bool is_fast_ = false;
};

// After losing a race for a cursor: lets the winner keep the line for a while.
class Backoff {
 public:
  [[ACQREL_INLINE]] void pause() noexcept { next_ = paused(next_); }

 private:
  [[gnu::noinline]] static std::chrono::nanoseconds paused(
      std::chrono::nanoseconds length) noexcept {
    spin_until(PacingClock::now() + length);
    return std::min(2 * length, kMaxPause);
  }

  std::chrono::nanoseconds next_{250};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
