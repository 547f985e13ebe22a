// What becomes of slots that were claimed and then not used, because an element
// threw or a process died. Each function takes a copy of the view, so that the
// handle can stay in registers.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_MISHAPS_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_MISHAPS_H_

#include <optional>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/stamped_slots.h"

namespace acqrel::internal {

// A producer gives up [from, end). If it is still the last to have claimed, the
// tail goes back; if not, the slots become holes for consumers to step over.
template <typename T, typename B>
[[gnu::cold, gnu::noinline]] void abandon(StampedSlots<T, B> ring, Index from,
                                          Index end) noexcept {
  // write_off_pushes() relies on a tail that only grows.
  const bool may_go_back = ring.signals().room.scope() == Scope::process;
  // Covers what the constructor wrote. Pairs with the next claim.
  if (Index tail = end;
      may_go_back && ring.header().tail.compare_exchange_strong(
                         tail, from, arch::release, arch::relaxed)) {
    ring.signals().room.notify();
    return;
  }
  ring.holes().fetch_add((end - from) / kStep, arch::relaxed);
  for (; from != end; from += kStep) ring.hand_on(from, from + kHole);
}

// A consumer has claimed a hole.
template <typename T, typename B>
[[gnu::cold, gnu::noinline]] void clear_hole(StampedSlots<T, B> ring,
                                             Index position) noexcept {
  ring.holes().fetch_sub(1, arch::relaxed);
  ring.hand_on(position, position + ring.lap());
  ring.signals().room.notify();
}

// A consumer gives up [from, end), whose items then go out before any others.
template <typename T, typename B>
[[gnu::cold, gnu::noinline]] void put_back(StampedSlots<T, B> ring, Index from,
                                           Index end) noexcept {
  ring.header().returned.fetch_add((end - from) / kStep, arch::relaxed);
  for (; from != end; from += kStep) ring.hand_on(from, from + kReturned);
}

// Claims the oldest item that was put back.
template <typename T, typename B>
[[gnu::cold, gnu::noinline]] std::optional<Index> take_back(
    StampedSlots<T, B> ring) noexcept {
  const Index head = ring.header().head.load(arch::relaxed);
  for (Index position = head - ring.lap(); position != head;
       position += kStep) {
    Index stamp = position + kReturned;
    if (ring.stamp(position).load(arch::relaxed) != stamp) continue;
    // Pairs with put_back(), and protects the item.
    if (ring.stamp(position).compare_exchange_strong(
            stamp, position + kFull, arch::acquire, arch::relaxed)) {
      ring.header().returned.fetch_sub(1, arch::relaxed);
      return position;
    }
  }
  return std::nullopt;
}

// Producers that died claimed whatever in [from, end) is still free.
template <typename T, typename B>
void write_off_pushes(StampedSlots<T, B> ring, Index from, Index end) noexcept {
  end = from + clamped_distance(from, end, ring.lap()) / kStep * kStep;
  for (; from != end; from += kStep) {
    if (ring.restamp(from, kFree, from + kHole))
      ring.holes().fetch_add(1, arch::relaxed);
  }
}

// Consumers that died claimed whatever is not yet free. It counts as popped.
template <typename T, typename B>
void write_off_pops(StampedSlots<T, B> ring, Index from, Index end) noexcept {
  end = from + clamped_distance(from, end, ring.lap()) / kStep * kStep;
  for (; from != end; from += kStep) {
    ring.restamp(from, kFull, from + ring.lap());
    if (ring.restamp(from, kHole, from + ring.lap()))
      ring.holes().fetch_sub(1, arch::relaxed);
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_MISHAPS_H_
