// The one loop behind every blocking call: spin, yield, then sleep.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <type_traits>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/deadline.h"
#include "acqrel/queue/internal/waiting/event_count.h"
#include "acqrel/queue/internal/waiting/sleeper.h"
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

// Refers to a function that outlives it, so that the loop is compiled once.
class Condition {
 public:
  Condition(std::nullptr_t) {}  // NOLINT(google-explicit-constructor)
  template <typename Function>
  Condition(Function* function)  // NOLINT(google-explicit-constructor)
      : function_(function),
        call_([](void* own) { return (*static_cast<Function*>(own))(); }) {}

  explicit operator bool() const noexcept { return call_ != nullptr; }
  bool operator()() const { return call_(function_); }

 private:
  void* function_ = nullptr;
  bool (*call_)(void*) = nullptr;
};

template <typename Backend>
bool spin_until(Condition done, int spins) {
  for (; spins > 0; --spins) {
    arch::internal::Machine<Backend>::relax();
    if (done()) return true;
  }
  return false;
}

// The part of wait_until() that goes by the clock.
template <typename Wait, typename Event, typename Limit>
[[gnu::noinline]] Result<void> wait_by_clock(Event event, SpinBudget& budget,
                                             Limit limit, Condition done,
                                             Condition peer_died) {
  using Backend = typename Event::Backend;
  using Machine = arch::internal::Machine<Backend>;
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
    return peer_died ? std::min(deadline, now + kWatchInterval) : deadline;
  };
  typename Event::Sleeper sleeper(event);
  StopInterrupter<Limit, Event> on_stop;
  const bool naps = kNaps<Wait> || (Wait::kSleeps && !event);
  for (Deadline stop = next_stop();; now = Machine::now()) {
    if (is_stopped(limit)) return Status::cancelled;
    if (now >= stop) {
      const bool has_died = peer_died && peer_died();
      if (done()) break;  // Whatever a peer left behind is still taken.
      if (has_died || now >= deadline) {
        budget.spend(now - start);
        return has_died ? Status::peer_died : Status::timeout;
      }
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
      if (Wait::kSleeps || now - start < SpinBudget::kLeast) {
        Machine::yield();
      } else {
        Machine::yield_to_all(std::min(stop - now, SpinBudget::kLeast));
      }
      if (done()) {
        budget.served_by_yield(Machine::now() - now);
        break;
      }
    }
    if (spin_until<Backend>(done, Machine::kSpinsPerClockRead)) break;
  }
  if (now - start < SpinBudget::kLeast) {
    budget.earn();
  } else {
    budget.spend(now - start);
  }
  return {};
}

// Calls done() until it returns true, `limit` is reached or `peer_died()`,
// which is nullptr between threads. If `event` is empty, it naps instead of
// sleeping.
template <typename Wait, typename Event, typename Limit, typename Done,
          typename Watch>
Result<void> wait_until(Event event, SpinBudget& budget, Limit limit, Done done,
                        Watch peer_died) {
  using Backend = typename Event::Backend;
  using Machine = arch::internal::Machine<Backend>;
  constexpr bool kWatches = !std::is_null_pointer_v<Watch>;
  constexpr bool kOnlySpins =
      !Wait::kYields && !Wait::kSleeps && !kNaps<Wait> && !kWatches;
  if constexpr (kOnlySpins && !Timed<Limit>) {
    while (!spin_until<Backend>(&done, Machine::kSpinsPerClockRead)) {
      if (is_stopped(limit)) return Status::cancelled;
    }
    return {};
  } else {
    // Most waits in a stream end before a reading of the clock would pay.
    if (!Timed<Limit> && !budget.yields_first() &&
        spin_until<Backend>(&done, Machine::kSpinsBeforeClock)) {
      budget.earn();
      return {};
    }
    Condition watch = nullptr;
    if constexpr (kWatches) watch = &peer_died;
    return wait_by_clock<Wait>(event, budget, limit, &done, watch);
  }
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
