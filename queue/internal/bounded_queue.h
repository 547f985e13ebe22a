// A ring on the heap, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_
#define ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_

#include <cstddef>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/consumer.h"
#include "acqrel/queue/internal/producer.h"
#include "acqrel/queue/internal/seat.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/wait.h"

namespace acqrel::internal {

template <typename Ring, typename Wait>
class BoundedQueue {
  using Backend = typename Ring::Backend;
  using Layout = typename Ring::Layout;
  using Lease = typename Seat<Backend>::Lease;

 public:
  using value_type = typename Ring::value_type;
  using Producer = internal::Producer<typename Ring::Writer, Wait, Lease>;
  using Consumer = internal::Consumer<typename Ring::Reader, Wait, Lease>;

  // The capacity is rounded up to a power of two.
  explicit BoundedQueue(std::size_t capacity, StartAt start = {})
      : block_(allocate_block<Layout::kAlignment>(
            Layout::bytes(Layout::capacity_for(capacity)))),
        ring_(block_.get(), Layout::capacity_for(capacity)) {
    ring_.create(start.index);
    if constexpr (Wait::kSleeps)
      arch::internal::Machine<Backend>::prepare_fences();
  }
  BoundedQueue(const BoundedQueue&) = delete;
  BoundedQueue& operator=(const BoundedQueue&) = delete;
  ~BoundedQueue() { ring_.destroy(); }

  [[nodiscard]] Producer producer() {
    return {producer_seat_.take(
                "acqrel: this queue already has a live producer handle"),
            ring_};
  }
  [[nodiscard]] Consumer consumer() {
    return {consumer_seat_.take(
                "acqrel: this queue already has a live consumer handle"),
            ring_};
  }

  void close() noexcept { ring_.close(); }
  bool is_closed() const noexcept { return ring_.signals().is_closed(); }
  std::size_t capacity() const noexcept { return ring_.capacity(); }
  std::size_t size() const noexcept { return ring_.size(); }

 private:
  Block<Layout::kAlignment> block_;
  Ring ring_;
  Seat<Backend> producer_seat_;
  Seat<Backend> consumer_seat_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BOUNDED_QUEUE_H_
