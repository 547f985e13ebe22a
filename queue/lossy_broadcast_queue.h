// One producer that never waits, and any number of subscribers. A subscriber
// that falls a whole ring behind is told `lagged`, and goes on from the oldest
// item.
//
// The algorithm is in internal/lossy_ring.h.

#ifndef ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_
#define ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_

#include <cstddef>
#include <cstdint>
#include <limits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/lossy_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {
namespace internal {

template <typename Reader, typename Wait, typename Lease>
class LossySubscriber : public Consumer<Reader, Wait, Lease> {
 public:
  using LossySubscriber::Consumer::Consumer;

  // How many items it has been told `lagged` about, in all.
  std::uint64_t missed() const noexcept { return this->side().missed(); }

  // How many it has neither read nor missed. Past the capacity, some are lost.
  std::size_t lag() const noexcept {
    return clamped_distance(this->side().position(), this->side().ring().tail(),
                            std::numeric_limits<std::size_t>::max());
  }
};

}  // namespace internal

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class LossyBroadcastQueue
    : public internal::OwnedRing<internal::Blueprint<
          internal::Kind::lossy_broadcast, internal::LossyRing<T, Backend>,
          Wait, internal::Producer, internal::LossySubscriber>> {
  using Reader = typename internal::LossyRing<T, Backend>::Reader;

 public:
  using Subscriber =
      internal::LossySubscriber<Reader, Wait, internal::OpenSeats::Lease>;

  // The capacity is rounded up to a power of two.
  explicit LossyBroadcastQueue(std::size_t capacity,
                               internal::StartAt start = {})
      : LossyBroadcastQueue::OwnedRing({capacity}, start) {}

  // Sees or misses every push that starts after this returns.
  [[nodiscard]] Subscriber subscribe() const noexcept {
    return {{}, Reader(this->ring())};
  }
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_LOSSY_BROADCAST_QUEUE_H_
