// Queues of contiguous, 8-byte aligned records of any length up to
// max_record_size(). The capacity is in bytes.
//
// The algorithms are in internal/spsc_record_ring.h and
// internal/mpsc_record_ring.h, and the operations in internal/record_handles.h.

#ifndef ACQREL_QUEUE_RECORD_QUEUE_H_
#define ACQREL_QUEUE_RECORD_QUEUE_H_

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/mpsc_record_ring.h"
#include "acqrel/queue/internal/record_handles.h"
#include "acqrel/queue/internal/spsc_record_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {
namespace internal {

template <Kind K, typename Ring, typename Wait>
class RecordQueue
    : public BoundedQueue<
          Blueprint<K, Ring, Wait, RecordProducer, RecordConsumer>> {
 public:
  using RecordQueue::BoundedQueue::BoundedQueue;

  std::size_t max_record_size() const noexcept {
    return max_record_size_in(this->capacity());
  }
};

}  // namespace internal

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class SpscRecordQueue
    : public internal::RecordQueue<internal::Kind::spsc_records,
                                   internal::SpscRecordRing<Backend>, Wait> {
 public:
  using SpscRecordQueue::RecordQueue::RecordQueue;
};

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class MpscRecordQueue
    : public internal::RecordQueue<internal::Kind::mpsc_records,
                                   internal::MpscRecordRing<Backend>, Wait> {
 public:
  using MpscRecordQueue::RecordQueue::RecordQueue;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_RECORD_QUEUE_H_
