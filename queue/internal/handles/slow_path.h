// The slow path of every call: all that is not the algorithm's plain case.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_SLOW_PATH_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_SLOW_PATH_H_

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

inline constexpr const char* kMovedFrom =
    "acqrel: this handle has been moved from";

template <typename Limit>
inline constexpr bool kWaits = !std::is_base_of_v<NoWait, Limit>;

// Under SpinWait and NapWait, a try_ call is never paced.
template <typename Wait, typename Limit>
consteval Pause pacing_of() {
  if (!kPaces<Wait> || std::is_same_v<Limit, NoPause>) return Pause::never;
  if (!kWaits<Limit> && !Wait::kYields) return Pause::never;
  return pause_under<Wait>();
}

// Where a side of this kind waits.
template <bool Writes>
auto event_of(auto& state) noexcept {
  if constexpr (Writes) {
    return state.not_full();
  } else {
    return state.not_empty();
  }
}

template <typename Wait, typename Cursor, typename Request>
Result<std::size_t> ask(Cursor& cursor, Request request) {
  if constexpr (std::is_same_v<Request, Probe>) {
    return cursor.probe();
  } else if constexpr (kNaps<Wait>) {
    return cursor.claim(request, Pause::never);
  } else {
    return cursor.claim(request, pause_under<Wait>());
  }
}

// One attempt at a claim, with the answer that a close calls for.
template <typename Wait, typename Cursor, typename Request>
Result<std::size_t> attempt(Cursor& cursor, Request request) {
  constexpr SideTraits kTraits = Cursor::kTraits;
  auto& state = cursor.ring().state();
  if constexpr (kTraits.writes) {
    // Producers that share a tail learn of a close from that instead.
    if ((!kTraits.competes || kTraits.lock_free) && state.refuses_pushes())
      return Status::closed;
    Result<std::size_t> claimed = ask<Wait>(cursor, request);
    if (kTraits.competes && claimed == Status::closed) state.finish_closing();
    return claimed;
  } else {
    for (bool was_closed = false;; was_closed = true) {
      Result<std::size_t> claimed = ask<Wait>(cursor, request);
      if (claimed != Status::empty) return claimed;
      if (was_closed) return cursor.is_busy() ? Status::busy : Status::closed;
      // If closed, look again: a push may have come between the two loads.
      if (!state.is_closed()) return claimed;
    }
  }
}

template <typename Wait, typename Cursor, typename Request, typename Limit>
Result<std::size_t> first_attempt(Cursor& cursor, Request request,
                                  Limit limit) {
  if (is_stopped(limit)) return Status::cancelled;
  cursor.pace(request, pacing_of<Wait, Limit>());
  return attempt<Wait>(cursor, request);
}

// How many slots have been filled, plus how many have been emptied.
Index traffic_of(const auto& side) noexcept {
  const auto& ring = side.ring();
  if constexpr (requires { side.traffic(); }) {
    return side.traffic();
  } else if constexpr (requires { ring.traffic(); }) {
    return ring.traffic();
  } else {
    return 2 * ring.tail() - ring.size();
  }
}

// Whether each item goes to several handles.
bool broadcasts(const auto& side) noexcept {
  if constexpr (requires { side.ring().has_several_readers(); })
    return side.ring().has_several_readers();
  return false;
}

// About how many slots a call uses. A record's are bytes.
constexpr Index slots_per_call(auto request) {
  constexpr Index kTypicalBatch = 64;
  if constexpr (std::is_same_v<decltype(request), UpTo>)
    return std::min<Index>(request.count, kTypicalBatch);
  return kTypicalBatch;
}

// A Result that is returned in registers.
struct Claimed {
  // NOLINTNEXTLINE(google-explicit-constructor)
  Claimed(Result<std::size_t> result)
      : count(result.value_or(0U)), status(result.error()) {}
  // NOLINTNEXTLINE(google-explicit-constructor)
  Claimed(Status failure) : count(0), status(failure) {}

  std::size_t count;
  Status status;
};

// What a wait calls. As lambdas, these would be compiled again for each limit.

template <typename Wait, typename Cursor, typename Request>
struct Retry {
  bool operator()() const {
    cursor.prefetch_next();
    const Result<std::size_t> result = attempt<Wait>(cursor, request);
    claimed = result;
    return !would_block(result);
  }

  Cursor& cursor;
  Request request;
  Claimed& claimed;
};

template <typename Cursor>
struct CountCalls {
  Index operator()() const noexcept { return traffic_of(cursor) / slots_each; }

  const Cursor& cursor;
  Index slots_each;
};

template <typename Cursor>
struct AskIfBroadcast {
  bool operator()() const noexcept { return broadcasts(cursor); }

  const Cursor& cursor;
};

// What follows an attempt that has `failed` for now: a try_ call says why, and
// any other waits.
template <typename Wait, typename Cursor, typename Request, typename Limit>
Claimed wait_or_explain(Cursor& cursor, SpinBudget& budget, Request request,
                        Limit limit, Status failed, auto event,
                        auto peer_died) {
  if constexpr (kWaits<Limit>) {
    // Not a Result, whose copy would wait for the stores that have just made
    // it.
    Claimed claimed = failed;
    const Retry<Wait, Cursor, Request> done{cursor, request, claimed};
    const CountCalls<Cursor> calls{cursor, slots_per_call(request)};
    const AskIfBroadcast<Cursor> wakes_many{cursor};
    if (Wait::kSleeps && !budget.spins()) cursor.end_streak();
    const Result<void> waited = wait_until<Wait>(event, budget, limit, done,
                                                 peer_died, calls, wakes_many);
    if (!waited) return waited.error();
    return claimed;
  } else {
    if (pacing_of<Wait, Limit>() != Pause::never) cursor.prefetch_next();
    if (cursor.is_busy()) return Status::busy;
    return failed;
  }
}

// It is not marked cold, because GCC would then optimise the code that follows
// a call for size.
template <typename Wait, typename Cursor, typename Request, typename Limit>
[[gnu::noinline]] Claimed claim_slowly(Cursor& cursor, SpinBudget& budget,
                                       bool is_live, Request request,
                                       Limit limit) {
  require(is_live, kMovedFrom);
  Result<std::size_t> claimed = first_attempt<Wait>(cursor, request, limit);
  if (!would_block(claimed)) return claimed;
  return wait_or_explain<Wait>(
      cursor, budget, request, limit, claimed.error(),
      event_of<Cursor::kTraits.writes>(cursor.ring().state()), nullptr);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_SLOW_PATH_H_
