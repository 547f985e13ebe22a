// One producer, and subscribers that each see every item, in order. The slowest
// holds the producer back.
//
// The algorithm is in internal/broadcast_ring.h and internal/subscriptions.h.

#ifndef ACQREL_QUEUE_BROADCAST_QUEUE_H_
#define ACQREL_QUEUE_BROADCAST_QUEUE_H_

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <vector>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/broadcast_ring.h"
#include "acqrel/queue/internal/collector.h"
#include "acqrel/queue/internal/subscriber.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class BroadcastQueue
    : public internal::OwnedRing<internal::Blueprint<
          internal::Kind::broadcast, internal::BroadcastRing<T, Backend>, Wait,
          internal::Producer, internal::Subscriber>> {
  using Ring = internal::BroadcastRing<T, Backend>;
  using Membership = internal::Membership<Ring>;

 public:
  using Subscriber = internal::Subscriber<typename Ring::Reader, Wait,
                                          std::unique_ptr<Membership>>;
  using Collector = internal::Collector<Ring, Wait>;

  // The capacity is rounded up to a power of two.
  BroadcastQueue(std::size_t capacity, std::size_t max_consumers,
                 internal::StartAt start = {})
      : BroadcastQueue::OwnedRing({capacity, max_consumers}, start) {}

  // Sees every push that starts after this returns.
  [[nodiscard]] Subscriber subscribe() { return join({}); }

  // The same, but sees an item only once each of `upstream` has popped or
  // released it, or has left.
  [[nodiscard]] Subscriber subscribe_after(
      const Subscriber& upstream,
      const std::same_as<Subscriber> auto&... more) {
    return join({membership_of(upstream), membership_of(more)...});
  }

  // While it lives, the producer learns of room only from it.
  [[nodiscard]] Collector collector() {
    return {
        collector_seat_.take("acqrel: this queue already has a live collector"),
        this->ring()};
  }

  std::size_t max_consumers() const noexcept {
    return this->ring().subscriptions().size();
  }
  std::vector<Lag> lags() const { return internal::lags_in(this->ring()); }

 private:
  Subscriber join(std::initializer_list<const Membership*> upstream) {
    auto membership = std::make_unique<Membership>(this->ring(), upstream);
    for (std::size_t id = 0; !membership->try_join(id);) {
      internal::require(
          ++id < max_consumers(),
          "acqrel: this queue already has max_consumers subscribers");
    }
    const auto reader = membership->reader();
    return {std::move(membership), reader};
  }

  internal::Seat<Backend> collector_seat_;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_BROADCAST_QUEUE_H_
