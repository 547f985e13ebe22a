// Turns any time limit into a point on the steady clock, without overflow.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_DEADLINE_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_DEADLINE_H_

#include <chrono>
#include <cmath>
#include <concepts>
#include <ratio>
#include <type_traits>

namespace acqrel::internal {

using Deadline = std::chrono::steady_clock::time_point;

// Holds every duration that can be written, if not to the last digit.
using WideDuration = std::chrono::duration<long double, Deadline::period>;

// The limits of a try_ call and of a blocking call.
struct NoWait {};
struct Forever {};

// For the later claims of a try_ call, which has had its one pause.
struct NoPause : NoWait {};

template <typename Limit>
concept Timed = requires { typename Limit::period; };

// The usual durations need no long double, which Arm has only in software.
template <typename Rep, typename Period>
concept WholeTicks =
    std::signed_integral<Rep> && sizeof(Rep) <= sizeof(Deadline::rep) &&
    std::ratio_divide<Period, Deadline::period>::den == 1;

template <typename Rep, typename Period>
Deadline to_deadline(std::chrono::duration<Rep, Period> limit, Deadline now) {
  const Deadline::duration longest = (Deadline::max() - now) / 2;
  if constexpr (WholeTicks<Rep, Period>) {
    constexpr auto kEach = std::ratio_divide<Period, Deadline::period>::num;
    if (limit.count() <= 0) return now;
    if (limit.count() > longest.count() / kEach) return Deadline::max();
    return now + limit;
  } else {
    const long double ticks = WideDuration(limit).count();
    if (!(ticks > 0)) return now;  // Also when it is not a number.
    if (ticks >= WideDuration(longest).count()) return Deadline::max();
    return now +
           Deadline::duration(static_cast<Deadline::rep>(std::ceil(ticks)));
  }
}

inline Deadline to_deadline(Deadline limit, Deadline now) {
  return limit <= now ? now : to_deadline(limit - now, now);
}

// Another clock is read once; a later jump in it changes nothing.
template <typename Clock, typename Duration>
Deadline to_deadline(std::chrono::time_point<Clock, Duration> limit,
                     Deadline now) {
  const WideDuration then = limit.time_since_epoch();
  if constexpr (std::is_same_v<Clock, Deadline::clock>) {
    return to_deadline(then - WideDuration(now.time_since_epoch()), now);
  } else {
    const WideDuration left =
        then - WideDuration(Clock::now().time_since_epoch());
    if (!(left.count() > 0)) return now;
    return to_deadline(left, Deadline::clock::now());
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_DEADLINE_H_
