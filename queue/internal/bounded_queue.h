// A ring on the heap, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_
#define ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_

#include <cstddef>
#include <type_traits>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/blueprint.h"
#include "acqrel/queue/internal/seat.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/wait.h"

namespace acqrel::internal {

template <typename Plan, bool Many>
using SeatsFor =
    std::conditional_t<Many, OpenSeats, Seat<typename Plan::Ring::Backend>>;

// All but the reading side, which broadcast queues offer in their own way.
template <typename Plan>
class OwnedRing {
  using Layout = typename Plan::Ring::Layout;
  using Seats = SeatsFor<Plan, has_many_producers(Plan::kKind)>;

 public:
  using InternalPlan = Plan;  // For Shared.
  using value_type = typename Plan::Ring::value_type;
  using Producer = typename Plan::template ProducerWith<typename Seats::Lease>;

  OwnedRing(const OwnedRing&) = delete;
  OwnedRing& operator=(const OwnedRing&) = delete;

  [[nodiscard]] Producer producer() {
    // Braces, so that the seat is taken before the writer reads its index.
    return {
        seats_.take("acqrel: this queue already has a live producer handle"),
        typename Plan::Ring::Writer(ring_)};
  }

  void close() noexcept { ring_.close(); }
  bool is_closed() const noexcept { return ring_.signals().is_closed(); }
  std::size_t capacity() const noexcept { return ring_.capacity(); }
  std::size_t size() const noexcept { return ring_.size(); }

 protected:
  OwnedRing(Shape request, StartAt start)
      : block_(allocate_block<Layout::kAlignment>(
            Layout::bytes(checked_shape<Layout>(request)))),
        ring_(block_.get(), Layout::rounded(request)) {
    ring_.create(start.index, Scope::process);
    if constexpr (Plan::Wait::kSleeps) {
      arch::internal::Machine<typename Plan::Ring::Backend>::prepare_fences(
          Scope::process);
    }
  }
  ~OwnedRing() { ring_.destroy(); }

  const typename Plan::Ring& ring() const noexcept { return ring_; }

 private:
  Block<Layout::kAlignment> block_;
  typename Plan::Ring ring_;
  Seats seats_;
};

template <typename Plan>
class BoundedQueue : public OwnedRing<Plan> {
  using Seats = SeatsFor<Plan, has_many_consumers(Plan::kKind)>;

 public:
  using Consumer = typename Plan::template ConsumerWith<typename Seats::Lease>;

  // The capacity is rounded up to a power of two.
  explicit BoundedQueue(std::size_t capacity, StartAt start = {})
      : OwnedRing<Plan>({capacity}, start) {}

  [[nodiscard]] Consumer consumer() {
    return {
        seats_.take("acqrel: this queue already has a live consumer handle"),
        typename Plan::Ring::Reader(this->ring())};
  }

 private:
  Seats seats_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_
