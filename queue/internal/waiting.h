// The one loop behind every blocking call.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_H_

#include <algorithm>
#include <chrono>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/deadline.h"
#include "acqrel/queue/internal/gate.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/patience.h"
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

// How often a wait between processes asks whether its peer is alive.
inline constexpr std::chrono::milliseconds kWatchInterval{50};

// What one blocking call does between its attempts: spin, yield, then sleep.
template <typename Wait, typename Backend, typename Limit, bool Watches>
class Waiter {
  using Machine = arch::internal::Machine<Backend>;

 public:
  // `gate` may be null where nothing sleeps.
  Waiter(Gate<Backend>* gate, Limit limit, Patience patience)
      : sleeper_(gate), limit_(limit), patience_(patience) {}

  // Returns how many attempts to make before the next call, or 0 to give up.
  // Whatever a peer left behind is still taken, so a last one always follows.
  template <typename Watch>
  [[ACQREL_INLINE]] int pause(Watch peer_died) {
    if (verdict_ != Status{}) return 0;
    const int attempts = spend_time();
    if constexpr (Watches) {
      if (attempts == 0 && peer_died()) verdict_ = Status::peer_died;
    }
    return std::max(attempts, 1);
  }

  Status verdict() const noexcept { return verdict_; }
  Deadline::duration waited() const noexcept { return now_ - start_; }

 private:
  // Returns 0 at the deadline, and when it is time to watch.
  [[gnu::noinline]] int spend_time() noexcept {
    if (sleeper_.is_armed()) {
      sleeper_.sleep(stop_ == Deadline::max() ? Deadline::duration::max()
                                              : stop_ - now_);
      now_ = Machine::now();
      return Machine::kSpinsPerClockRead;
    }
    now_ = Machine::now();
    if (!std::exchange(started_, true)) {
      deadline_ = to_deadline(limit_, start_ = now_);
      stop_ = next_stop();
    }
    if (now_ >= stop_) {
      if (now_ >= deadline_) verdict_ = Status::timeout;
      stop_ = next_stop();
      return 0;
    }
    if (Wait::kSleeps && waited() >= patience_.limit()) {
      sleeper_.arm();
      return 1;
    }
    if (Wait::kYields && waited() >= kYieldAfter) {
      Machine::yield();
    } else {
      Machine::relax();
    }
    return Machine::kSpinsPerClockRead;
  }

  Deadline next_stop() const noexcept {
    return Watches ? std::min(deadline_, now_ + kWatchInterval) : deadline_;
  }

  typename Gate<Backend>::Sleeper sleeper_;
  [[no_unique_address]] Limit limit_;
  Patience patience_;
  Deadline start_;
  Deadline now_;
  Deadline stop_;  // The next watch, or the deadline.
  Deadline deadline_;
  bool started_ = false;
  Status verdict_{};
};

// Repeats `attempt` until it is no longer worth waiting, `limit` passes or
// `peer_died()`, which is nullptr between threads. The attempts are inline, so
// that nothing stands between an item's arrival and its use.
template <typename Wait, typename Backend, typename Limit, typename Attempt,
          typename Watch>
[[ACQREL_INLINE]] inline auto keep_trying(Gate<Backend>* gate,
                                          Patience& patience, Limit limit,
                                          Attempt attempt, Watch peer_died)
    -> decltype(attempt()) {
  using Machine = arch::internal::Machine<Backend>;
  Waiter<Wait, Backend, Limit, !std::is_null_pointer_v<Watch>> waiter(
      gate, limit, patience);
  // With no limit, the clock need not be read until the wait has gone on a
  // while.
  int attempts =
      std::is_same_v<Limit, Forever> ? Machine::kSpinsBeforeClock : 0;
  for (;; --attempts) {
    if (attempts != 0) {
      Machine::relax();
    } else if (attempts = waiter.pause(peer_died); attempts == 0) {
      if constexpr (Wait::kSleeps) patience.record(waiter.waited(), false);
      return waiter.verdict();
    }
    auto result = attempt();
    if (!worth_waiting(result)) {
      if constexpr (Wait::kSleeps) patience.record(waiter.waited(), true);
      return result;
    }
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_H_
