// How a handle that cannot go on tells a damaged index from a slow peer.
//
// Each looks_damaged() tests what holds at every moment of a sound segment,
// whatever calls are under way or were killed. Indices only grow, so one that
// is read later may only be further on.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_DAMAGE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_DAMAGE_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/shared/format.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/internal/waiting/spin_budget.h"

namespace acqrel::internal {

// Whether the tail is more than `behind` short of the head, or more than
// `ahead` beyond it.
bool are_apart(const auto& ring, std::size_t behind,
               std::size_t ahead) noexcept {
  const Index head = ring.head();
  const Index tail = ring.tail();
  return distance(head - behind, tail) < 0 ||
         distance(ring.head() + ahead, tail) > 0;
}

// The side's own view of the ring comes first, and chooses the overload. Where
// a side for one checks its own index, the other side's claim checks the rest.

template <typename B, typename Side>
bool looks_damaged(const SpscCore<B>& ring, const Side& side) noexcept {
  return side.position() != (Side::kTraits.writes ? ring.tail() : ring.head());
}

template <typename B, typename Side>
bool looks_damaged(const Lanes<B>& lanes, const Side& side) noexcept {
  return Side::kTraits.writes &&
         side.position() != lanes.header().tail.load(arch::relaxed);
}

template <typename B, std::size_t PerLine, typename Side>
bool looks_damaged(const LineStorage<B, PerLine>& ring,
                   const Side& side) noexcept {
  const auto is_published = [&](Index index) {
    return distance(index, ring.stamp(index).load(arch::relaxed)) > 0;
  };
  const Index position = side.position();
  if (position != 0 && !is_published(position - 1)) return true;
  const Index head = ring.head();
  return head != position && !(Side::kTraits.writes && is_published(head));
}

template <typename B, StampedKind K>
bool looks_damaged(const StampedStorage<B, K>& ring, const auto&) noexcept {
  const auto stamp_at = [&](Index position) {
    return ring.stamp(position).load(arch::relaxed);
  };
  // A side for one moves its cursor after the stamp.
  if (are_apart(ring, K.many_producers ? 0 : kStep, ring.lap() + kStep))
    return true;
  const Index head = ring.head();
  const Index tail = ring.tail();
  if ((head | tail) % kStep != 0) return true;

  // A slot that the tail has passed is filled, or a push is at work on it. A
  // force_push leaves the stamp of the last lap until it has finished.
  const Index next = stamp_at(head);
  const bool is_being_filled =
      K.many_producers &&
      (next == head + kFree || next + ring.lap() == head + kFull ||
       next + ring.lap() == head + kHole);
  if (distance(head, tail) > 0 && distance(head + kFull, next) < 0 &&
      !is_being_filled)
    return true;

  // A slot that the head has passed is free, or a pop is at work on it.
  const Index oldest = tail - ring.lap();
  const Index last = stamp_at(tail);
  const bool is_being_emptied =
      K.many_consumers && last - (oldest + kFull) <= kReturned - kFull;
  return distance(oldest, head) > 0 && distance(tail + kFree, last) < 0 &&
         !is_being_emptied;
}

template <typename Header, typename B, typename Side>
bool looks_damaged(const SubscribedCore<Header, B>& ring,
                   const Side& side) noexcept {
  const Index tail = ring.tail();
  const Slowest slowest = slowest_of(ring.subscriptions(), tail);
  if (!slowest.is_joining && tail - slowest.head > ring.capacity()) return true;
  if constexpr (std::is_same_v<Header, MultiBroadcastHeader<B>>) {
    // No slot is claimed before its last lap has been stamped.
    const auto& stamped = side.ring();
    const Index oldest = stamped.full(side.position() - 2 * ring.capacity());
    if (distance(oldest, stamped.stamp(side.position()).load(arch::relaxed)) <
        0)
      return true;
  }
  if constexpr (!Side::kTraits.writes) {
    return distance(side.position(), tail) < 0 ||
           side.position() != side.head().load(arch::relaxed);
  } else if constexpr (!Side::kTraits.competes) {
    // A segment has no collector.
    return side.position() != tail ||
           ring.header().has_collector.load(arch::relaxed) != 0;
  }
  return false;
}

// The item before a reader's next has been written, or overwritten.
template <typename T, typename B>
bool looks_damaged(const LossyRing<T, B>& ring, const auto& side) noexcept {
  const Index before = side.position() - 1;
  return distance(ring.whole(before),
                  ring.slot(before).stamp.load(arch::relaxed)) < 0;
}

template <typename B, typename Side>
bool looks_damaged(const MpscRecordRing<B>& ring, const Side& side) noexcept {
  if constexpr (!Side::kTraits.writes) {
    if (side.position() != ring.head() ||
        side.next().extent() > ring.before_end(side.position()))
      return true;
  }
  return are_apart(ring, 0, ring.capacity());
}

// Nothing seals a list of free slots. A head passes its tail by one ticket for
// each handle at most.
template <typename T, typename B, typename Slot>
bool looks_damaged(const FifoPool<T, B, Slot>& pool, const auto&) noexcept {
  return pool.free().is_sealed() || pool.free().overrun() > 2 * kRolesPerSide ||
         pool.used().overrun() > 2 * kRolesPerSide;
}

template <typename T, typename B>
bool looks_damaged(const LifoPool<T, B>& pool, const auto&) noexcept {
  return pool.free().is_sealed();
}

// A core may show a peer's relaxed stores out of their order, but only for a
// moment. Damage lasts.
bool is_damaged(const auto& side) noexcept {
  if (!looks_damaged(side.ring(), side)) return false;
  arch::internal::Machine<arch::StdBackend>::nap(kShortWait);
  return looks_damaged(side.ring(), side);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_DAMAGE_H_
