// How force_push makes room in a full stamped ring. It claims the oldest item
// as a consumer does, and keeps that slot for itself, so no other push can get
// it.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_FORCING_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_FORCING_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/stamped/force_gate.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// Claims the slot of `tail` for a push, and returns whether an item is in it.
// `full` means that the ring has moved on, and the push should begin again.
template <typename Storage>
Result<bool> claim_oldest(const Storage& ring, Index tail,
                          auto intent) noexcept {
  Index oldest = tail - ring.lap();
  const std::int64_t lead = ring.ready(oldest, kFull);
  const bool is_hole = lead == kHole - kFull;
  if (lead >= distance(oldest + kFull, tail + kFree)) return Status::full;
  if (lead > 0 && !is_hole) return Status::damaged;
  if (lead < 0) return Status::busy;
  // Between threads, an unfinished push could yet throw and take the tail back.
  if (Storage::kKind.many_producers &&
      ring.state().not_full().scope() == Scope::process &&
      ring.ready(tail - kStep, kFull) < 0)
    return Status::busy;

  const ForceGate<Storage> gate(ring);
  if (!gate.try_enter()) return Status::closed;
  const ScopeExit leave([&] { gate.leave(); });
  intent.announce(oldest);
  if (!ring.cursors().head.compare_exchange_strong(
          oldest, oldest + kStep, arch::relaxed, arch::relaxed))
    return ring.ready(tail, kFree) < 0 ? Status::busy : Status::full;
  if constexpr (Storage::kKind.many_producers) {
    // Nobody else can move it while this slot is not free.
    ring.cursors().tail.fetch_add(kStep, arch::relaxed);
    arch::compiler_fence();  // Until then, a repair would uncount the hole.
    if (is_hole) ring.holes().fetch_sub(1, arch::relaxed);
    // Pops may have freed the slots behind it, and woken a producer in vain.
    ring.state().not_full().notify();
  }
  return !is_hole;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_FORCING_H_
