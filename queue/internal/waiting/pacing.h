// The short pauses that keep a side off the lines that another is writing.
//
// Each look at the other side's progress takes away a line that it is writing.
// A look that has found several items shows a fast stream, so the side pauses
// before its next look, and then finds a batch. A lone item or a reply is all
// that its look finds, and so is never paced. Nor does a pause last longer than
// the stream has so far, so it costs the end of a burst little.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/wait.h"

namespace acqrel::internal {

// Whether a call may pause, and how it then tells the time.
enum class Pause : std::uint8_t { never, by_count, by_clock };

template <typename Wait>
consteval Pause pause_under() {
  if (kBlocks<Wait>) return Pause::never;
  if (kNaps<Wait> || Wait::kYields) return Pause::by_clock;
  return Pause::by_count;
}

// With the readings of the clock around it, this stays under 2 microseconds.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kMaxPause{1800};

// The pause for each item beyond the first that a look has found. It is about
// one line transfer, so a burst loses no more than it would to the contention.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kPausePerItem{100};

// About the least time that a producer takes for an item. It turns the items of
// a stream into the time that it has lasted, with no reading of the clock.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kTimePerItem{4};

// Half of a ring can fill in this time for each of its slots. It bounds the
// pause of a side that cannot see when half is ready.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kPausePerSlot{2};

// A ring's size, how much of it the last look found, and how much each call
// uses, all in the same unit.
struct Traffic {
  // A side that has found more than half of the ring is holding the other up.
  bool is_fast_stream() const noexcept {
    return found / 2 >= per_call && found <= capacity / 2;
  }
  std::chrono::nanoseconds length() const noexcept {
    return std::min(times(found / per_call - 1, kPausePerItem),
                    times(streak, kTimePerItem));
  }
  static std::chrono::nanoseconds times(std::size_t count,
                                        std::chrono::nanoseconds each) {
    const auto most = static_cast<std::size_t>(kMaxPause / each);
    return static_cast<int>(std::min(count, most)) * each;
  }

  std::size_t capacity;
  std::size_t found;
  std::size_t per_call;
  std::size_t streak = ~std::size_t{0};  // In items. See Window::streak().
};

// Returns whether it has come to is_ready().
template <typename Backend>
bool pause_until(std::chrono::nanoseconds limit, Pause pause,
                 auto is_ready) noexcept {
  return pause != Pause::never &&
         arch::internal::Machine<Backend>::pause(
             limit, pause == Pause::by_clock, is_ready);
}

template <typename Backend>
[[gnu::noinline]] void pause_for(std::chrono::nanoseconds length,
                                 Pause pause) noexcept {
  pause_until<Backend>(length, pause, [] { return false; });
}

// Before a look. Returns whether it has paused until is_half_ready().
template <typename Backend>
bool pace(Traffic traffic, Pause pause, auto is_half_ready) noexcept {
  return traffic.is_fast_stream() &&
         pause_until<Backend>(traffic.length(), pause, is_half_ready);
}

template <typename Backend>
void pace(Traffic traffic, Pause pause) noexcept {
  if (!traffic.is_fast_stream()) return;
  const std::size_t calls = traffic.capacity / traffic.per_call;
  pause_for<Backend>(
      std::min(traffic.length(), Traffic::times(calls, kPausePerSlot)), pause);
}

// After losing a race for a cursor: lets the winner keep the line for a while.
template <typename Backend>
class Backoff {
 public:
  Backoff() = default;
  explicit Backoff(std::chrono::nanoseconds first) : next_(first) {}

  void pause(Pause pause) noexcept {
    pause_for<Backend>(next_, pause);
    next_ = std::min(2 * next_, kMaxPause);
  }

 private:
  // Long enough for the winner to make some ten calls.
  static constexpr std::chrono::nanoseconds kFirst{250};

  std::chrono::nanoseconds next_ = kFirst;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
