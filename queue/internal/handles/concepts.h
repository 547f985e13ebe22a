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

// A side that competes announces each claim before it makes it. Only processes
// need that, to tell a dead peer's claim from a slow one: see shared/intent.h.
struct NoIntent {
  static void announce(Index) noexcept {}
  static void withdraw() noexcept {}
};

// A side has each optional function exactly when it sets the flag, so neither
// can be misspelt or left out unnoticed.
struct SideTraits {
  bool writes = false;
  // Several handles claim from one cursor. cancel(n) gives up the last n slots.
  bool competes = false;
  // is_busy(): whether the last `full` or `empty` is really `busy`. A waiting
  // call seldom cares, and asking costs the other side a line.
  bool can_be_busy = false;
  // notify(): wakes those on its own side who wait for it.
  bool has_followers = false;
  // prefetch_next(): comes after each attempt that fails.
  bool prefetches = false;
  // run(n): up to n of the claimed slots, adjacent. advance(n) hands them on.
  bool in_place = false;
  // probe(intent) answers a Probe. Without it a claim of one slot serves.
  bool probes = false;
  // A claim stops at the end of a segment, though more may be ready. close()
  // and a reader's tail() are those of the whole queue.
  bool segmented = false;
  // A claim holds nothing. read() and read_many() fail if the item has gone.
  bool optimistic = false;
  // A claim is of one slot, and holds up nobody, not even a close. So put()
  // returns a Status. A reader has a tail() of its own.
  bool lock_free = false;

  // Whether a claim may leave slots that are ready for another claim.
  constexpr bool claims_in_parts() const { return segmented || lock_free; }
};

template <typename S>
concept Side = std::movable<S> && requires(S side) {
  { S::kTraits } -> std::same_as<const SideTraits&>;
  {
    side.ring().state()
  } -> std::same_as<QueueState<typename S::Ring::Backend>&>;
  side.forget();  // From now on it covers nothing.
  requires S::kTraits.competes == requires { side.cancel(1); };
  requires S::kTraits.can_be_busy == requires { side.is_busy(); };
  requires S::kTraits.has_followers == requires { side.notify(); };
  requires S::kTraits.prefetches == requires { side.prefetch_next(); };
  requires S::kTraits.in_place == requires { side.run(1), side.advance(1); };
  requires S::kTraits.probes == requires { side.probe(NoIntent{}); };
  requires S::kTraits.probes || !(S::kTraits.competes || S::kTraits.optimistic);
  requires S::kTraits.segmented == requires { side.close(); };
};

template <typename S, typename Request>
concept Claims = Side<S> && requires(S side, Request request) {
  // Whether the claim should succeed, from what the side knows already.
  { side.covers(request) } -> std::same_as<bool>;
  // Before a claim that it does not cover.
  side.prepare(request, Pause::never);
  { side.claim(request, NoIntent{}) } -> std::same_as<Result<std::size_t>>;
};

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
      { side.payload() } -> std::same_as<const std::byte*>;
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
