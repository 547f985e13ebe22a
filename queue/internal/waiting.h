// The one loop behind every blocking call.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <type_traits>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/deadline.h"
#include "acqrel/queue/internal/gate.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// Whether another thread's progress could turn this result into a success.
template <typename T>
constexpr bool worth_waiting(const Result<T>& result) {
  return result == Status::empty || result == Status::full ||
         result == Status::busy;
}

// Spinning this long covers the gaps of a stream of 100,000 items a second.
inline constexpr std::chrono::microseconds kYieldAfter{15};

// How long a handle waits before it sleeps. Each short wait earns a little more
// and a long one spends it all, so a busy stream rides out a hiccup awake and a
// sparse one does not spin for longer.
class Patience {
 public:
  std::chrono::microseconds limit() const { return kLeast + earned_; }

  void record(Deadline::duration waited) {
    earned_ =
        waited < kLeast
            ? std::min(earned_ + kStep, kMost)
            : std::max(
                  earned_ -
                      (std::chrono::duration_cast<std::chrono::microseconds>(
                           waited) -
                       kLeast),
                  {});
  }

 private:
  static constexpr std::chrono::microseconds kLeast{50};
  static constexpr std::chrono::microseconds kStep{2};
  static constexpr std::chrono::microseconds kMost{450};

  std::chrono::microseconds earned_{};
};

// How often a wait between processes asks whether its peer is alive.
inline constexpr std::chrono::milliseconds kWatchInterval{50};

// Repeats `attempt`, which has just failed, until it is no longer worth
// waiting, `limit` passes or `peer_died()`. That is nullptr between threads,
// and so is `gate` where nothing sleeps.
template <typename Wait, typename Backend, typename Limit, typename Attempt,
          typename Watch>
[[gnu::noinline]] auto keep_trying(Gate<Backend>* gate, Patience& patience,
                                   Limit limit, Attempt attempt,
                                   Watch peer_died) {
  using Machine = arch::internal::Machine<Backend>;
  constexpr bool kWatches = !std::is_null_pointer_v<Watch>;
  decltype(attempt()) result = Status::timeout;
  const auto done = [&] { return !worth_waiting(result = attempt()); };
  const auto spin = [&] {
    for (int step = 0; step < Machine::kSpinsPerClockRead; ++step) {
      if (done()) return true;
      Machine::relax();
    }
    return false;
  };

  typename Gate<Backend>::Sleeper sleeper(gate);
  const Deadline start = Machine::now();
  const Deadline deadline = to_deadline(limit, start);
  Deadline pause =
      kWatches ? std::min(deadline, start + kWatchInterval) : deadline;
  Deadline now = start;
  for (;; now = Machine::now()) {
    if (now >= pause) {
      if constexpr (kWatches) {
        const bool died = peer_died();
        if (done()) break;  // What it left behind comes first.
        if (died) return result = Status::peer_died;
        pause = std::min(deadline, now + kWatchInterval);
      }
      if (now >= deadline) {
        result = Status::timeout;
        break;
      }
    }
    if (Wait::kSleeps && now - start >= patience.limit()) {
      const auto left =
          pause == Deadline::max() ? Deadline::duration::max() : pause - now;
      if (sleeper.sleep_unless(done, left)) break;
    } else if (Wait::kYields && now - start >= kYieldAfter) {
      Machine::yield();
    }
    if (spin()) break;
  }
  if (result != Status::timeout) patience.record(now - start);
  return result;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_H_
