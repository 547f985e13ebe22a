// A FIFO queue from many producers to many consumers that grows as needed, and
// gives memory back as it drains.
//
// The algorithm is in internal/ring_chain.h, and the handles' operations in
// internal/producer.h and internal/consumer.h.

#ifndef ACQREL_QUEUE_UNBOUNDED_QUEUE_H_
#define ACQREL_QUEUE_UNBOUNDED_QUEUE_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/consumer.h"
#include "acqrel/queue/internal/producer.h"
#include "acqrel/queue/internal/ring_chain.h"
#include "acqrel/queue/internal/seat.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
class UnboundedQueue {
  using Rings = internal::RingChain<T, Backend>;
  using Lease = internal::OpenSeats::Lease;

 public:
  using value_type = T;
  using Producer = internal::Producer<typename Rings::Writer, Wait, Lease>;
  using Consumer = internal::Consumer<typename Rings::Reader, Wait, Lease>;

  // Segments of up to 64 KB.
  UnboundedQueue()
      : UnboundedQueue(std::bit_floor(
            std::max<std::size_t>(65536 / sizeof(typename Rings::Slot), 8))) {}

  explicit UnboundedQueue(std::size_t items_per_segment,
                          internal::StartAt start = {})
      : rings_(items_per_segment, start.index) {
    if constexpr (Wait::kSleeps) {
      arch::internal::Machine<Backend>::prepare_fences(
          internal::Scope::process);
    }
  }

  // A push throws std::bad_alloc if it cannot grow the queue.
  [[nodiscard]] Producer producer() noexcept {
    return {{}, typename Rings::Writer(rings_)};
  }
  [[nodiscard]] Consumer consumer() noexcept {
    return {{}, typename Rings::Reader(rings_)};
  }

  void close() noexcept { rings_.close(); }
  bool is_closed() const noexcept { return rings_.signals().is_closed(); }
  static constexpr std::size_t capacity() noexcept {
    return std::numeric_limits<std::size_t>::max();
  }
  std::size_t size() const noexcept { return rings_.size(); }

 private:
  mutable Rings rings_;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_UNBOUNDED_QUEUE_H_
