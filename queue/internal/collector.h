// Finds a broadcast ring's slowest subscriber on the producer's behalf.

#ifndef ACQREL_QUEUE_INTERNAL_COLLECTOR_H_
#define ACQREL_QUEUE_INTERNAL_COLLECTOR_H_

#include <memory>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/pacing.h"
#include "acqrel/queue/internal/seat.h"
#include "acqrel/queue/internal/subscriptions.h"
#include "acqrel/queue/internal/waiting.h"

namespace acqrel::internal {

template <typename Ring, typename Wait>
class Collector {
  using Lease = typename Seat<typename Ring::Backend>::Lease;

 public:
  Collector(Lease lease, const Ring& ring)
      : post_(new Post{std::move(lease), ring}) {
    collect();
    ring.header().has_collector.store(1, arch::relaxed);
  }

  // One pass over the subscribers. Returns whether the producer gained room.
  bool collect() noexcept {
    const Ring& ring = post_->ring;
    const Index slowest = slowest_of(ring.subscriptions(), ring.tail());
    if (distance(collected(), slowest) <= 0) return false;
    // Passes on what was acquired from each head. Pairs with find_slowest().
    ring.header().collected.store(slowest, arch::release);
    ring.signals().room.notify();
    return true;
  }

  // Collects until the queue is closed, waiting as the queue's policy says.
  void run() noexcept {
    auto& signals = post_->ring.signals();
    for (Patience patience; !signals.refuses_pushes();) {
      // With nothing unread only a push can bring news; otherwise only a
      // reader.
      const bool idle = collected() == post_->ring.tail();
      const auto news = [&]() -> Result<void> {
        if (signals.refuses_pushes() ||
            (idle ? collected() != post_->ring.tail() : collect()))
          return {};
        return Status::busy;
      };
      keep_trying<Wait>(idle ? &signals.items : &signals.room, patience,
                        Forever{}, news, nullptr);
      Backoff().pause();  // Each pass takes every reader's line away.
    }
  }

 private:
  struct Post {
    ~Post() {
      ring.header().has_collector.store(0, arch::relaxed);
      ring.signals().room.notify();
    }

    Lease lease;
    Ring ring;
  };

  Index collected() const noexcept {
    return post_->ring.header().collected.load(arch::relaxed);
  }

  std::unique_ptr<Post> post_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_COLLECTOR_H_
