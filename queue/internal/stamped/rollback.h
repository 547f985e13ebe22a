// What becomes of slots that were claimed and then not used, because an element
// threw.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_ROLLBACK_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_ROLLBACK_H_

#include <optional>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/stamped/storage.h"

namespace acqrel::internal {

// A producer gives up [from, end). If it is still the last to have claimed, the
// tail goes back; if not, the slots become holes for consumers to step over.
template <typename Ring>
[[gnu::cold, gnu::noinline]] void abandon(const Ring& ring, Index from,
                                          Index end) noexcept {
  // Repair after a death relies on a tail that only grows.
  const bool may_go_back = ring.state().not_full().scope() == Scope::process;
  // Covers what the constructor wrote. Pairs with the next claim.
  if (Index tail = end;
      may_go_back && ring.cursors().tail.compare_exchange_strong(
                         tail, from, arch::release, arch::relaxed)) {
    return ring.state().not_full().notify();
  }
  ring.holes().fetch_add((end - from) / kStep, arch::relaxed);
  for (; from != end; from += kStep) ring.publish(from, from + kHole);
}

// A consumer has claimed a hole.
template <typename Ring>
[[gnu::cold, gnu::noinline]] void clear_hole(const Ring& ring,
                                             Index position) noexcept {
  ring.publish(position, position + ring.lap());
  arch::compiler_fence();  // For repair after a kill: the stamp goes first.
  ring.holes().fetch_sub(1, arch::relaxed);
  if constexpr (Ring::kKind.items_can_return) {
    ring.settle();
    ring.state().not_empty().notify();
  }
  ring.state().not_full().notify();
}

// A consumer gives up [from, end), whose items then go out before any others.
template <typename Ring>
[[gnu::cold, gnu::noinline]] void put_back(const Ring& ring, Index from,
                                           Index end) noexcept {
  ring.cursors().returned.fetch_add((end - from) / kStep, arch::relaxed);
  for (; from != end; from += kStep) ring.publish(from, from + kReturned);
}

// Claims the oldest item that was put back.
template <typename Ring>
[[gnu::cold, gnu::noinline]] std::optional<Index> take_back(
    const Ring& ring) noexcept {
  const Index head = ring.head();
  for (Index position = head - ring.lap(); position != head;
       position += kStep) {
    Index stamp = position + kReturned;
    if (ring.stamp(position).load(arch::relaxed) != stamp) continue;
    // Pairs with put_back(), and protects the item.
    if (ring.stamp(position).compare_exchange_strong(
            stamp, position + kFull, arch::acquire, arch::relaxed)) {
      ring.cursors().returned.fetch_sub(1, arch::relaxed);
      return position;
    }
  }
  return std::nullopt;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_ROLLBACK_H_
