// The one loop behind every blocking call: spin, yield, then sleep.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_

#include <algorithm>
#include <chrono>
#include <type_traits>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/deadline.h"
#include "acqrel/queue/internal/waiting/event_count.h"
#include "acqrel/queue/internal/waiting/spin_budget.h"
#include "acqrel/queue/internal/waiting/stopping.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel::internal {

// Whether another thread's progress could turn this result into a success.
template <typename T>
constexpr bool would_block(const Result<T>& result) {
  return result == Status::empty || result == Status::full ||
         result == Status::busy;
}

// Spinning this long covers the gaps of a stream of 100,000 items a second.
inline constexpr std::chrono::microseconds kYieldAfter{15};

// How often a wait between processes asks whether its peer is alive.
inline constexpr std::chrono::milliseconds kWatchInterval{50};

// Calls done() until it returns true, `limit` is reached or `peer_died()`,
// which is nullptr between threads. If `event` is empty, it naps instead of
// sleeping.
template <typename Wait, typename Event, typename Limit, typename Done,
          typename Watch>
Result<void> wait_until(Event event, SpinBudget& budget, Limit limit, Done done,
                        Watch peer_died) {
  using Machine = arch::internal::Machine<typename Event::Backend>;
  constexpr bool kWatches = !std::is_null_pointer_v<Watch>;

  const auto spin = [&] {
    for (int attempts = Machine::kSpinsPerClockRead; attempts > 0; --attempts) {
      Machine::relax();
      if (done()) return true;
    }
    return false;
  };
  const Deadline start = Machine::now();
  Deadline deadline = Deadline::max();
  if constexpr (Timed<Limit>) deadline = to_deadline(limit, start);
  if (Wait::kYields && budget.yields_first() && start < deadline) {
    Machine::yield();
    const bool was_served = done();
    budget.yielded_first(was_served);
    if (was_served) return {};
  }
  Deadline now = start;
  const auto next_stop = [&] {
    return kWatches ? std::min(deadline, now + kWatchInterval) : deadline;
  };
  typename Event::Sleeper sleeper(event);
  StopInterrupter<Limit, Event> on_stop;
  const bool naps = kNaps<Wait> || (Wait::kSleeps && !event);
  for (Deadline stop = next_stop();; now = Machine::now()) {
    if (is_stopped(limit)) return Status::cancelled;
    if (now >= stop) {
      Result<void> result = now >= deadline ? Status::timeout : Status::busy;
      if constexpr (kWatches) {
        if (peer_died()) result = Status::peer_died;
      }
      if (done()) break;  // Whatever a peer left behind is still taken.
      if (result != Status::busy) return budget.spend(now - start), result;
      stop = next_stop();
    } else if (naps && now - start >= budget.limit()) {
      Machine::nap(std::min<Deadline::duration>(
          {stop - now, (now - start) / 4, kLongestNap}));
    } else if (Wait::kSleeps && now - start >= budget.limit()) {
      on_stop.start(limit, event);
      sleeper.arm();
      if (is_stopped(limit)) return Status::cancelled;
      if (done()) break;
      sleeper.sleep(stop == Deadline::max() ? Deadline::duration::max()
                                            : stop - now);
      now = Machine::now();
    } else if (Wait::kYields && now - start >= kYieldAfter) {
      Wait::kSleeps || now - start < SpinBudget::kLeast
          ? Machine::yield()
          : Machine::yield_to_all(std::min(stop - now, SpinBudget::kLeast));
      if (done()) {
        budget.served_by_yield(Machine::now() - now);
        break;
      }
    }
    if (spin()) break;
  }
  now - start < SpinBudget::kLeast ? budget.earn() : budget.spend(now - start);
  return {};
}

// For a wait that is short and that nobody notifies.
template <typename Backend, typename Done, typename Watch = std::nullptr_t,
          typename Limit = Forever>
Result<void> yield_until(Done done, Watch peer_died = {}, Limit limit = {}) {
  SpinBudget budget;
  if (done()) return {};
  return wait_until<YieldWait>(EventCount<Backend>(), budget, limit, done,
                               peer_died);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_
