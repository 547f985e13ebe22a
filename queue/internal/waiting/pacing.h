// Keeps a side that has caught up with a fast stream off the shared lines.
//
// Each look at the other side's progress takes away a line that it is writing.
// So in a fast stream a side pauses before it looks again, and finds a batch.
// In a small ring the pause ends as soon as a whole chunk is ready, so that the
// two sides work on different halves. Every pause is bounded in time.
//
// A side tries pacing now and then, and keeps it for as long as the stream is
// fast and no slower for it. So lone items and replies are not delayed.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/slots.h"

namespace acqrel::internal {

// With the readings of the clock around it, this stays under 2 microseconds.
inline constexpr std::chrono::nanoseconds kMaxPause{1850};

// Returns whether is_ready() came true in time.
template <typename Backend>
[[gnu::noinline]] bool pause_until(auto is_ready) noexcept {
  return arch::internal::Machine<Backend>::pause(kMaxPause, is_ready);
}

template <typename Backend>
[[gnu::noinline]] void pause_for(std::chrono::nanoseconds length) noexcept {
  arch::internal::Machine<Backend>::pause(std::min(length, kMaxPause),
                                          [] { return false; });
}

// The slots in a chunk, or 0 if the ring is not paced in chunks.
constexpr std::size_t chunk_of(std::size_t capacity) {
  return capacity >= 8 && capacity <= 256
             ? std::min<std::size_t>(capacity / 2, 64)
             : 0;
}

enum class Pause : bool { never, allowed };

template <typename Backend>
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

  // Call before a look. True means that the caller is to pause for a fast
  // stream.
  [[ACQREL_INLINE]] bool should_pace(Index position, Scale scale,
                                     Pause pause) noexcept {
    if (pause == Pause::never || found_ == 0) return false;
    if (arch::internal::Machine<Backend>::always_paces()) return true;
    if (state_ == kOff && (position - mark_) >> log_period_ < scale.per_call) {
      pause_in_burst(scale);
      return false;
    }
    *this = reviewed(*this, position, scale);
    return state_ != kOff;
  }

  // For as long as the rest of half a ring takes to come at full speed.
  [[ACQREL_INLINE]] void pause(Scale scale) const noexcept {
    if (found_ < scale.capacity / 2)
      pause_for_calls((scale.capacity / 2 - found_) / scale.per_call,
                      scale.per_call * scale.slot_bytes);
  }

 private:
  enum State : std::uint8_t { kOff, kOnTrial, kOn };

  // Calls without pacing before each trial. Failed trials make it longer.
  static constexpr std::uint8_t kLogShortestPeriod = 9;
  static constexpr std::uint8_t kLogLongestPeriod = 14;

  static constexpr std::chrono::microseconds kSpan{8};

  // A reader that chases a burst would take a line from under the writer at
  // every item. It lets about as many come again as the last look found.
  [[ACQREL_INLINE]] void pause_in_burst(Scale scale) const noexcept {
    if (found_ / 2 >= scale.per_call && found_ < scale.capacity / 4)
      pause_for<Backend>(std::chrono::nanoseconds((found_ - scale.per_call) *
                                                  scale.slot_bytes * 3 / 4));
  }

  // On a copy, so that a handle can stay in registers.
  [[gnu::noinline]] static Pacer reviewed(Pacer next, Index position,
                                          Scale scale) noexcept {
    const auto now = arch::internal::Machine<Backend>::now();
    if (next.state_ != kOff && now - next.marked_at_ < kSpan) return next;
    const float per_call =
        std::chrono::duration<float, std::nano>(now - next.marked_at_).count() /
        static_cast<float>(
            std::max<Index>((position - next.mark_) / scale.per_call, 1));
    // Nanoseconds a call. Contention alone can make a fast stream 400 slower.
    const float fast = 150 + static_cast<float>(std::min<std::size_t>(
                                 scale.per_call * scale.slot_bytes / 2, 300));
    if (next.state_ == kOff) {
      if (per_call < fast + 400) next.state_ = kOnTrial;
      next.slowest_ = std::min(fast, 1.5F * per_call);
    } else if (per_call < next.slowest_) {
      next.state_ = kOn;
      next.log_period_ = kLogShortestPeriod;
    } else if (next.state_ == kOn) {
      next.state_ = kOnTrial;  // An interrupt can spoil one span.
    } else {
      next.state_ = kOff;
      next.log_period_ =
          std::min<std::uint8_t>(next.log_period_ + 1, kLogLongestPeriod);
    }
    next.mark_ = position;
    next.marked_at_ = now;
    return next;
  }

  [[gnu::noinline]] static void pause_for_calls(
      std::size_t calls, std::size_t bytes_each) noexcept {
    const std::size_t length = std::min<std::size_t>(calls, 1000) *
                               (4 + std::min<std::size_t>(bytes_each / 8, 100));
    pause_for<Backend>(std::chrono::nanoseconds(length));
  }

  Index mark_;  // Where the span that is being measured began.
  std::chrono::steady_clock::time_point marked_at_;
  std::size_t found_ = 0;
  float slowest_ = 0;  // The nanoseconds a call at which pacing stops.
  State state_ = kOff;
  std::uint8_t log_period_ = kLogShortestPeriod;
};

// Wraps the intent of a handle that may never pause.
template <typename Intent>
struct NoBackoff : Intent {};

constexpr Pause may_back_off(auto /*intent*/) { return Pause::allowed; }
template <typename Intent>
constexpr Pause may_back_off(NoBackoff<Intent>) {
  return Pause::never;
}

// After losing a race for a cursor: lets the winner keep the line for a while.
template <typename Backend>
class Backoff {
 public:
  Backoff() = default;
  explicit Backoff(std::chrono::nanoseconds first) : next_(first) {}

  void pause(Pause pause = Pause::allowed) noexcept {
    if (pause == Pause::never) return;
    pause_for<Backend>(next_);
    next_ = std::min(2 * next_, kMaxPause);
  }

 private:
  std::chrono::nanoseconds next_{250};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
