// Finds a broadcast ring's slowest subscriber on the producer's behalf.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_COLLECTOR_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_COLLECTOR_H_

#include <memory>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/broadcast/subscriptions.h"
#include "acqrel/queue/internal/handles/lifetime.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"

namespace acqrel::internal {

template <typename Ring, typename Wait>
class BasicCollector {
  using Lease = typename HandleCount<typename Ring::Backend>::Lease;

 public:
  BasicCollector(Lease lease, const Ring& ring)
      : role_(new Role{std::move(lease), ring}) {
    collect();
    ring.header().has_collector.store(1, arch::relaxed);
  }

  // One pass over the subscribers. Returns whether the producer gained room.
  bool collect() {
    auto& header = ring().header();
    const Slowest slowest = slowest_of(ring().subscriptions(), ring().tail());
    if ((header.is_joining.load(arch::relaxed) != 0) != slowest.is_joining)
      header.is_joining.store(slowest.is_joining, arch::relaxed);
    if (distance(collected(), slowest.head) <= 0) return false;
    // Passes on what was acquired from each head. Pairs with find_slowest().
    header.head.store(slowest.head, arch::release);
    header.state.not_full().notify();
    return true;
  }

  // Collects until the queue is closed, waiting as the queue's policy says.
  void run() { run_until(Forever{}); }
  template <StopToken Token>
  void run(const Token& stop) {
    run_until(UntilStopped{stop});
  }

 private:
  void run_until(auto limit) {
    auto& state = ring().state();
    for (SpinBudget budget; !state.refuses_pushes() && !is_stopped(limit);) {
      // With nothing unread only a push can bring news; otherwise only a
      // reader.
      const bool idle = collected() == ring().tail();
      const auto has_news = [&] {
        return state.refuses_pushes() ||
               (idle ? collected() != ring().tail() : collect());
      };
      wait_until<Wait>(idle ? state.not_empty() : state.not_full(), budget,
                       limit, has_news, nullptr);
      // Each pass takes every reader's line away.
      Backoff<typename Ring::Backend>().pause(pause_under<Wait>());
    }
  }

  struct Role {
    ~Role() {
      if constexpr (kDebug) check_queue_is_there(ring);
      ring.header().has_collector.store(0, arch::relaxed);
      ring.state().not_full().notify();
    }

    Lease lease;
    Ring ring;
  };

  const Ring& ring() const {
    require(role_ != nullptr, "acqrel: this collector has been moved from");
    if constexpr (kDebug) check_queue_is_there(role_->ring);
    return role_->ring;
  }
  Index collected() const { return ring().header().head.load(arch::relaxed); }

  std::unique_ptr<Role> role_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_COLLECTOR_H_
