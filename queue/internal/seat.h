// The right to be a queue's only producer, or its only consumer. A side that
// may have many handles has OpenSeats instead.

#ifndef ACQREL_QUEUE_INTERNAL_SEAT_H_
#define ACQREL_QUEUE_INTERNAL_SEAT_H_

#include <memory>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

template <typename Backend>
class Seat {
  struct Leave {
    void operator()(Seat* seat) const noexcept {
      // Hands this side's index and slots on. Pairs with take().
      seat->taken_.store(false, arch::release);
    }
  };

 public:
  // Frees the seat when destroyed.
  using Lease = std::unique_ptr<Seat, Leave>;

  Lease take(const char* cause_if_taken) {
    // Pairs with Leave: the new handle carries on where the last one stopped.
    require(!taken_.exchange(true, arch::acquire), cause_if_taken);
    return Lease(this);
  }

 private:
  arch::Atomic<bool, Backend> taken_;
};

struct OpenSeats {
  struct Lease {};
  static Lease take(const char* /*cause_if_taken*/) { return {}; }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SEAT_H_
