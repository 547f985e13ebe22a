// What an algorithm provides: a ring, and a side for writing and for reading.
// A side claims slots and then fills or empties them. Handle adds closing,
// waiting and waking around the claim.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_CONCEPTS_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_CONCEPTS_H_

#include <concepts>
#include <cstddef>
#include <span>

#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// What a side can be asked to claim, and the number that it answers with.

struct UpTo {  // From 1 to `count` slots: how many.
  std::size_t count;
};
struct RecordOf {  // Room for a record of exactly `size` bytes: that size.
  std::size_t size;
};
struct NextRecord {};  // The oldest record: its size.
struct Probe {};       // Nothing, but it fails if a call would have to wait.

// A side that competes takes an intent as the last argument of its claims, and
// tells it of each before it makes it. See shared/intent.h.
struct NoIntent {
  static void announce(Index) noexcept {}
  static void withdraw() noexcept {}
};

struct SideTraits {
  bool writes = false;
  // Several handles claim from one cursor.
  bool competes = false;
  // A claim may leave slots that are ready for another claim. A reader then has
  // a tail() of its own.
  bool claims_in_parts = false;
  // Its slots are not adjacent, so reserve() and peek() give one at a time.
  bool lends_one = false;
  // After a claim has failed, claim_oldest() can make room.
  bool can_force = false;
  // A claim holds nothing. read() and read_many() fail if the item has gone.
  bool optimistic = false;
  // A claim holds up nobody, not even a close. So put() returns a Status.
  bool lock_free = false;
};

// What a side need not provide.
struct SideDefaults {
  // Its peers may sleep, whatever its own policy is.
  static constexpr bool kHasOtherPolicies = false;
  // Whether a handle that has not been moved from may be used.
  static bool is_usable() noexcept { return true; }
  static void check_usable() noexcept {}

  // Comes before a claim on the slow path, and may pause.
  static void pace(auto /*request*/, Pause) noexcept {}
  // Comes before a wait that will sleep at once, and so make few attempts.
  static void end_streak() noexcept {}
  // Comes between the attempts of a call that is polling.
  static void prefetch_next() noexcept {}
  // Whether the last `full` or `empty` is really `busy`. A waiting call seldom
  // cares, and asking costs the other side a line.
  static bool is_busy() noexcept { return false; }

  // Gives up the last slots of a claim.
  static void cancel(std::size_t /*count*/) noexcept {}
  // Ends each claim, before anyone is woken.
  static void finish() noexcept {}
  // Wakes those on its own side who wait for it.
  static void notify() noexcept {}
};

// A side's Cursor is the side itself or a base of it. It has all that the slow
// path uses, so that this is compiled once where it does not depend on T.
template <typename S, typename Request>
concept Claims =
    std::movable<S> && std::derived_from<S, typename S::Cursor> &&
    requires(S side, typename S::Cursor cursor, Request request) {
      { S::kTraits } -> std::same_as<const SideTraits&>;
      // The fast path: claims all that is asked, or leaves it to the slow path.
      { side.try_claim(request) } -> std::same_as<bool>;
      side.forget();  // From now on try_claim() fails, and touches no ring.
      // One attempt, in any state. It backs off as told if it loses a race.
      {
        cursor.claim(request, Pause::never)
      } -> std::same_as<Result<std::size_t>>;
      { cursor.probe() } -> std::same_as<Result<std::size_t>>;
      cursor.ring().state();
    };

// run(n) gives up to n of the claimed slots, adjacent. advance(n) hands them
// on. A reader needs that only as a quicker way than pop_front().
template <typename S>
concept InPlace = requires(S side) { side.run(1); };

// Each put() fills the first of the claimed slots, and hands it on.
template <typename S>
concept ItemWriter =
    Claims<S, UpTo> && S::kTraits.writes &&
    requires(S side, typename S::Ring::value_type& item) { side.put(item); };

// front() is what to move or copy the first claimed item from, and lend() is
// that item for the caller's own code.
template <typename S>
concept ItemReader =
    Claims<S, UpTo> && !S::kTraits.writes &&
    (S::kTraits.optimistic
         ? requires(S side, typename S::Ring::value_type&
                                item) { side.read(item), side.read_many({}); }
         : requires(S side) { side.front(), side.lend(), side.pop_front(); });

template <typename S>
concept RecordWriter = Claims<S, RecordOf> && S::kTraits.writes &&
                       requires(S side, std::size_t size) {
                         { side.payload() } -> std::same_as<std::byte*>;
                         side.commit(size);
                       };

template <typename S>
concept RecordReader =
    Claims<S, NextRecord> && !S::kTraits.writes && requires(S side) {
      { side.record() } -> std::same_as<std::span<const std::byte>>;
      { side.release() } -> std::same_as<bool>;  // False if none is claimed.
    };

// A view of a block that is laid out by its Layout, on the heap or in a
// segment.
template <typename R>
concept BoundedRing = std::constructible_from<R, std::byte*, Shape> &&
                      requires(R ring, Index start, Scope scope) {
                        typename R::Writer;
                        typename R::Reader;
                        R::Layout::bytes(Shape{});
                        ring.create(start, scope);
                        ring.destroy();
                        ring.close();
                        { ring.capacity() } -> std::same_as<std::size_t>;
                        { ring.size() } -> std::same_as<std::size_t>;
                      };

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_CONCEPTS_H_
