// The one loop behind every blocking call: spin, yield, then sleep.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_WAIT_LOOP_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <type_traits>

#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/deadline.h"
#include "acqrel/queue/internal/waiting/event_count.h"
#include "acqrel/queue/internal/waiting/function_ref.h"
#include "acqrel/queue/internal/waiting/limit.h"
#include "acqrel/queue/internal/waiting/sleeper.h"
#include "acqrel/queue/internal/waiting/spin_budget.h"
#include "acqrel/queue/internal/waiting/yielding.h"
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
[[ACQREL_LOCAL]] inline constexpr std::chrono::microseconds kYieldAfter{15};

// How often a wait between processes asks whether its peer is alive.
[[ACQREL_LOCAL]] inline constexpr std::chrono::milliseconds kWatchInterval{50};

// For a wait that cannot count the calls on its queue.
struct NoCalls {
  Index operator()() const noexcept { return 0; }
};

// For a wait on a queue that does not broadcast.
struct NoBroadcast {
  bool operator()() const noexcept { return false; }
};

template <typename Backend>
bool spin_until(Condition done, int spins) {
  for (; spins > 0; --spins) {
    arch::internal::Machine<Backend>::relax();
    if (done()) return true;
  }
  return false;
}

// How long a wait that begins `now` goes on before it sleeps or naps.
template <typename Wait, typename Backend>
std::chrono::nanoseconds time_awake(const SpinBudget& budget, bool naps,
                                    Deadline now) {
  if (kBlocks<Wait>) return {};
  // An item that comes during a nap is late.
  if (naps) return std::max(budget.limit(now), kShortWait);
  if (!Wait::kSleeps) return std::chrono::nanoseconds::max();
  if (!Yielding<Backend>::pays(now)) return {};
  return budget.limit(now);
}

// The part of wait_until() that goes by the clock.
template <typename Wait, typename Event>
[[gnu::noinline]] Result<void> wait_by_clock(
    Event event, SpinBudget& budget, const WaitLimit& limit, Condition done,
    Condition peer_died, FunctionRef<Index> calls, Condition wakes_many) {
  using Backend = typename Event::Backend;
  using Machine = arch::internal::Machine<Backend>;
  const Deadline start = Machine::now();
  const Deadline deadline = limit.deadline(start);
  const bool naps = kNaps<Wait> || (Wait::kSleeps && !event);
  const std::chrono::nanoseconds awake =
      time_awake<Wait, Backend>(budget, naps, start);
  // A trial will probably fail, so it is not worth the risk of a yield.
  const bool yields =
      Wait::kYields &&
      (!Wait::kSleeps || (budget.spins() && Yielding<Backend>::pays(start)));
  Deadline now = start;
  if (Wait::kYields && budget.yields_first() && start < deadline) {
    budget.note_first_yield();
    if (!Wait::kSleeps || Yielding<Backend>::pays(start)) {
      const Ran ran = Yielding<Backend>::yield(calls);
      if (done()) {
        if (ran != Ran::stranger) budget.note_short_wait();
        return {};
      }
    }
    budget.stop_yielding_first();
    now = Machine::now();
  }
  const auto next_stop = [&] {
    return peer_died ? std::min(deadline, now + kWatchInterval) : deadline;
  };
  typename Event::Sleeper sleeper(event);
  for (Deadline stop = next_stop();; now = Machine::now()) {
    if (is_stopped(limit)) return Status::cancelled;
    if (now >= stop) {
      const bool has_died = peer_died && peer_died();
      if (done()) break;  // Whatever a peer left behind is still taken.
      if (has_died) return Status::peer_died;
      if (now >= deadline) {
        if (deadline != start) budget.note_long_wait();
        return Status::timeout;
      }
      stop = next_stop();
    } else if (now - start < awake) {
      if (yields && now - start >= kYieldAfter) {
        if (!Wait::kSleeps && now - start >= kShortWait) {
          Machine::yield_to_all(std::min(stop - now, kShortWait));
        } else if (Yielding<Backend>::yield(calls) == Ran::peer && done()) {
          budget.start_yielding_first();
          break;  // It counts as short, since the yield has wasted nothing.
        }
      }
      if (spin_until<Backend>(done, Machine::kSpinsPerClockRead)) break;
    } else {
      if (naps) {
        Machine::nap(std::min<Deadline::duration>(
            {stop - now, std::max(now - start, kShortWait) / 4, kLongestNap}));
      } else if constexpr (Wait::kSleeps) {
        bool was_stopped = false;
        bool is_done = false;
        const auto sleep = [&] {
          sleeper.arm();
          was_stopped = limit.is_stopped();
          if (was_stopped) return;
          is_done = done();
          if (is_done) return;
          sleeper.sleep(stop == Deadline::max() ? Deadline::duration::max()
                                                : stop - now);
        };
        const auto interrupt = [&] { event.interrupt(); };
        limit.interruptibly(&sleep, &interrupt);
        if (is_done) break;
        if (was_stopped) return Status::cancelled;
        if (Wait::kYields && wakes_many()) budget.start_yielding_first();
      }
      now = Machine::now();
      if (done()) break;
    }
  }
  budget.note_wait(start, now);
  return {};
}

template <typename Wait>
inline constexpr bool kOnlySpins =
    !Wait::kYields && !Wait::kSleeps && !kNaps<Wait>;

// What a slow path is given for a call's `Limit`. A loop that only spins looks
// at its token inline, and so makes no call.
template <typename Wait, typename Limit>
using SlowLimit =
    std::conditional_t<Timed<Limit> || (kStops<Limit> && !kOnlySpins<Wait>),
                       WaitLimit, Limit>;

// Calls done() until it returns true, `limit` is reached or `peer_died()`,
// which is nullptr between threads. If `event` is empty, it naps instead of
// sleeping.
template <typename Wait, typename Event, typename Limit, typename Done,
          typename Watch, typename Calls = NoCalls,
          typename WakesMany = NoBroadcast>
Result<void> wait_until(Event event, SpinBudget& budget, Limit limit, Done done,
                        Watch peer_died, Calls calls = {},
                        WakesMany wakes_many = {}) {
  using Backend = typename Event::Backend;
  using Machine = arch::internal::Machine<Backend>;
  constexpr bool kWatches = !std::is_null_pointer_v<Watch>;
  if constexpr (kOnlySpins<Wait> && !kWatches &&
                !std::is_same_v<SlowLimit<Wait, Limit>, WaitLimit>) {
    while (!spin_until<Backend>(&done, Machine::kSpinsPerClockRead)) {
      if (is_stopped(limit)) return Status::cancelled;
    }
    return {};
  } else {
    const WaitLimit any_limit = limit;
    // Most waits in a stream end before a reading of the clock would pay.
    if (!any_limit.is_timed() && !kBlocks<Wait> && !budget.yields_first() &&
        (budget.spins() || !Wait::kSleeps) &&
        spin_until<Backend>(&done, Machine::kSpinsBeforeClock)) {
      budget.note_short_wait();
      return {};
    }
    Condition watch = nullptr;
    if constexpr (kWatches) watch = &peer_died;
    return wait_by_clock<Wait>(event, budget, any_limit, &done, watch, &calls,
                               &wakes_many);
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
