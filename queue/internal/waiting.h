// The one loop behind every blocking call.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_H_

#include <chrono>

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

// SleepWait stays in user space this long, which covers the gaps of a stream
// of 100,000 items a second, and then yields until it has waited kSleepAfter.
inline constexpr std::chrono::microseconds kYieldAfter{15};
inline constexpr std::chrono::microseconds kSleepAfter{50};

// Repeats `attempt`, which has just failed, until it is no longer worth
// waiting or `limit` passes.
template <typename Wait, typename Backend, typename Limit, typename Attempt>
[[gnu::noinline]] auto keep_trying(Gate<Backend>& gate, Limit limit,
                                   Attempt attempt) {
  using Machine = arch::internal::Machine<Backend>;
  decltype(attempt()) result = Status::timeout;
  const auto done = [&] { return !worth_waiting(result = attempt()); };

  const Deadline start = Machine::now();
  const Deadline deadline = to_deadline(limit, start);
  for (Deadline now = start; now < deadline; now = Machine::now()) {
    if (Wait::kSleeps && now - start >= kSleepAfter) {
      const auto left = deadline == Deadline::max() ? Deadline::duration::max()
                                                    : deadline - now;
      if (gate.sleep_unless(done, left)) return result;
    } else if (Wait::kYields && now - start >= kYieldAfter) {
      Machine::yield();
    }
    for (int spin = 0; spin < Machine::kSpinsPerClockRead; ++spin) {
      if (done()) return result;
      Machine::relax();
    }
  }
  return result = Status::timeout;
}

// The blocking form of `attempt(side)`, where `side` is one handle's state.
template <typename Wait, typename Side, typename Backend, typename Limit,
          typename Attempt>
[[gnu::always_inline]] inline auto await(Side& side, Gate<Backend>& gate,
                                         Limit limit, Attempt attempt) {
  side.pace();
  auto result = attempt(side);
  if (worth_waiting(result)) [[unlikely]] {
    // On a copy: a handle whose address never escapes can live in registers.
    Side copy = side;
    result = keep_trying<Wait>(gate, limit,
                               [&copy, attempt] { return attempt(copy); });
    side = copy;
  }
  return result;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_H_
