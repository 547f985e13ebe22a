// What each algorithm needs done after a process has been killed part-way
// through a call. A ring that is not listed here cannot be shared.
//
//   take_over(ring, traits)        by a new handle, before its side is made
//   step_over_dead(side, peers)    by a handle that cannot go on
//   evict_dead(ring, consumers)    by either

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_REPAIR_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_REPAIR_H_

#include <algorithm>
#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/broadcast/multi_ring.h"
#include "acqrel/queue/internal/broadcast/ring.h"
#include "acqrel/queue/internal/fan_in/ring.h"
#include "acqrel/queue/internal/lock_free/pools.h"
#include "acqrel/queue/internal/lossy/ring.h"
#include "acqrel/queue/internal/low_latency/ring.h"
#include "acqrel/queue/internal/records/mpsc_ring.h"
#include "acqrel/queue/internal/spsc/ring.h"
#include "acqrel/queue/internal/stamped/ring.h"

namespace acqrel::internal {

template <typename Ring>
struct Repair;

// Only a subscriber has a place in the ring that outlasts its claims.
struct NoEviction {
  static void evict_dead(const auto& /*ring*/, const auto& /*consumers*/) {}
};

// One store finishes each call, so a kill leaves nothing half done.
struct NoRepair : NoEviction {
  static void take_over(const auto& /*ring*/, SideTraits) {}
  static void step_over_dead(auto& /*side*/, const auto& /*peers*/) {}
};
template <typename T, typename B, std::size_t MinCapacity>
struct Repair<SpscRing<T, B, MinCapacity>> : NoRepair {};
template <typename T, typename B>
struct Repair<LineRing<T, B>> : NoRepair {};
// Nobody waits for a lock-free call. For the slots of the dead, see
// lost_slots.h.
template <typename T, typename B, typename Slot>
struct Repair<FifoPool<T, B, Slot>> : NoRepair {};
template <typename T, typename B>
struct Repair<LifoPool<T, B>> : NoRepair {};

template <typename T, typename B, bool MayFence>
struct Repair<FanInRing<T, B, MayFence>> : NoEviction {
  // A handle that wakes nobody must reach the producers in their lanes.
  static void take_over(const Lanes<B>& lanes, SideTraits) {
    if (!lanes.not_empty().has_stopped_waking()) return;
    lanes.for_each([](auto& lane) { lane.state.not_full().stop_waking(); });
  }

  // A producer may have been killed between a push and its report.
  template <typename Side>
  static void step_over_dead(Side& side, const auto& /*peers*/) {
    if constexpr (!Side::kTraits.writes) side.find_unreported();
  }
};

struct EvictsSubscribers : NoRepair {
  // A subscriber holds its role from before it joins until after it has left.
  // So a generation that is seen before the role is found free is a dead one's.
  static void evict_dead(const auto& ring, const auto& consumers) {
    for (std::size_t id = 0; id < ring.subscriptions().size(); ++id) {
      auto& subscription = ring.subscriptions()[id];
      const auto generation = subscription.generation();
      if (subscription.is_reading(generation) && !consumers.is_alive(id) &&
          subscription.evict(generation))
        ring.notify_both();
    }
  }
};

template <typename T, typename B>
struct Repair<BroadcastRing<T, B>> : EvictsSubscribers {};

template <typename T, typename B>
struct Repair<MultiBroadcastRing<T, B>> : EvictsSubscribers {
  // Dead producers claimed whatever has no stamp yet. It becomes holes. A
  // producer repairs too, since there may be no subscriber.
  template <typename Side>
  static void step_over_dead(const Side& side, const auto& producers) {
    const auto& ring = side.ring();
    const Index from =
        side.position() - (Side::kTraits.writes ? ring.capacity() : 0);
    const Index end = producers.first_live_claim(2 * ring.tail()) / 2;
    const Index last = from + clamped_distance(from, end, ring.capacity());
    for (Index index = from; index != last; ++index) {
      Index seen = ring.stamp(index).load(arch::relaxed);
      if (seen == ring.full(index)) break;
      if (distance(seen, ring.full(index)) > 0 &&
          ring.stamp(index).compare_exchange_strong(
              seen, ring.hole(index), arch::relaxed, arch::relaxed))
        ring.notify_both();
    }
  }
};

template <typename T, typename B>
struct Repair<LossyRing<T, B>> : NoEviction {
  // The last writer may have been killed between a stamp and the tail.
  static void take_over(const LossyRing<T, B>& ring, SideTraits side) {
    const Index tail = ring.tail();
    if (side.writes &&
        ring.slot(tail).stamp.load(arch::relaxed) == ring.whole(tail))
      ring.header().tail.store(tail + 1, arch::relaxed);
  }
  static void step_over_dead(auto& /*side*/, const auto& /*peers*/) {}
};

template <typename T, typename B, typename Producers, typename Consumers>
struct Repair<StampedRing<T, B, Producers, Consumers>> : NoEviction {
  using Ring = StampedRing<T, B, Producers, Consumers>;
  using Storage = typename Ring::Storage;

  // A side for one may have been killed between a stamp and its cursor.
  static void take_over(const Ring& ring, SideTraits side) {
    if (side.competes) return;
    auto& cursor = side.writes ? ring.cursors().tail : ring.cursors().head;
    const Index position = cursor.load(arch::relaxed);
    const Index published =
        position + (side.writes ? Index{kFull} : ring.lap());
    if (distance(published, ring.stamp(position).load(arch::relaxed)) >= 0)
      cursor.store(position + kStep, arch::relaxed);
  }

  // Dead producers claimed whatever is unfinished. It becomes holes.
  static void step_over_dead(const typename Ring::Reader& side,
                             const auto& producers) {
    const Storage& ring = side.ring();
    if (!Producers::value || !side.is_busy()) return;
    for_each(ring, side.position(), producers.first_live_claim(ring.tail()),
             [&](Index position) { make_hole(ring, position); });
  }

  // Dead consumers claimed whatever is not yet free. It counts as popped.
  static void step_over_dead(const typename Ring::Writer& side,
                             const auto& peers) {
    const Storage& ring = side.ring();
    if (!Consumers::value || !side.is_busy()) return;
    const Index oldest = side.position() - ring.lap();
    // For a force_push, which may have no consumer to do this.
    if (Producers::value &&
        distance(oldest, peers.first_live_claim(ring.tail())) > 0)
      make_hole(ring, oldest);
    for_each(ring, oldest, peers.first_live_claim(ring.head()),
             [&](Index position) {
               restamp(ring, position, kFull, ring.lap());
               // It stays counted, since the dead may have uncounted it.
               restamp(ring, position, kHole, ring.lap());
             });
  }

 private:
  static void for_each(const Storage& ring, Index from, Index end, auto visit) {
    for (auto left =
             clamped_distance(from, end, ring.capacity() * kStep) / kStep;
         left != 0; --left, from += kStep)
      visit(from);
  }

  // A force_push leaves the stamp of the last lap until it has finished.
  static void make_hole(const Storage& ring, Index position) {
    const Index before = position - ring.lap();
    if (ring.ready(position, kFull) >= 0) return;
    ring.holes().fetch_add(1, arch::relaxed);  // First: see size().
    if (!restamp(ring, position, kFree, kHole) &&
        !restamp(ring, before, kFull, ring.lap() + kHole) &&
        !restamp(ring, before, kHole, ring.lap() + kHole))
      ring.holes().fetch_sub(1, arch::relaxed);
  }

  static bool restamp(const Storage& ring, Index position, Phase from,
                      Index to) {
    Index expected = position + from;
    // Whoever sees the stamp sees the cursor that has passed it. Pairs with
    // ready().
    return ring.stamp(position).compare_exchange_strong(
        expected, position + to, arch::release, arch::relaxed);
  }
};

template <typename B>
struct Repair<MpscRecordRing<B>> : NoEviction {
  using Ring = MpscRecordRing<B>;

  // The last consumer may have been killed as it zeroed a record.
  static void take_over(const Ring& ring, SideTraits side) {
    const Index head = ring.head();
    const Index next =
        ring.header().next_head.load(arch::relaxed) & ~Ring::kFlags;
    if (!side.writes && next != head)
      typename Ring::Reader(ring).discard(
          clamped_distance(head, next, ring.before_end(head)));
  }

  // A dead producer that had not yet marked its claim has left only zeroes, up
  // to the next header.
  static void step_over_dead(typename Ring::Reader& side,
                             const auto& producers) {
    if (!side.is_busy()) return;
    const Ring& ring = side.ring();
    const Index tail =
        ring.header().tail.fetch_or(Ring::kFrozen, arch::relaxed) &
        ~Ring::kFlags;
    const Index live = producers.first_live_claim(tail);
    for (std::size_t left =
             clamped_distance(side.position(), live, ring.capacity());
         left != 0;) {
      const RecordHeader header = side.next();
      if (header.type == RecordHeader::kRecord ||
          header.extent() > ring.before_end(side.position()))
        break;
      side.discard(header.extent());
      left -= std::min(left, header.extent());
    }
    ring.header().tail.fetch_and(~Ring::kFrozen, arch::relaxed);
    ring.state().not_full().notify();
  }
  static void step_over_dead(typename Ring::Writer&, const auto& /*consumer*/) {
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_REPAIR_H_
