// Queues of contiguous, 8-byte aligned records of any length up to
// max_record_size(). Bytes are spans of std::byte, or text: see views.h.
//
//   SpscRecordQueue<Wait, Backend> queue(bytes[, memory])   one producer
//   MpscRecordQueue<Wait, Backend> queue(bytes[, memory])   many producers
//   queue.producer(), consumer()        Producer, Consumer (one at a time)
//   queue.max_record_size()             also on the producer
//   queue.close()                       refuses pushes, and wakes every waiter
//   queue.is_closed(), capacity(), size()
//
//   out.push(bytes[, stop])             Result<void>
//   out.try_push(bytes), try_push_for(bytes, duration), try_push_until
//   out.reserve(size[, stop])           Result<span<byte>> to build one in
//   out.try_reserve(size), try_reserve_for(size, duration), try_reserve_until
//   out.commit([size])                  publishes it, or its first bytes
//   out.abandon()                       drops it
//
//   in.peek([stop]), try_peek()         Result<span<const byte>>: the oldest
//   in.try_peek_for(duration), try_peek_until(time)
//   in.release()                        frees it
//   in.consume(f[, stop])               Result<void>: calls f(item) in place
//   in.try_consume(f), try_consume_for(f, duration), try_consume_until
//   in.try_consume_all(f)               Result<size_t>: what is there
//   for (auto item : in), for (auto item : in.until(stop))
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token. A
// try_ call with no time limit never waits for another thread. The algorithm is
// in internal/records/.

#ifndef ACQREL_QUEUE_RECORD_QUEUE_H_
#define ACQREL_QUEUE_RECORD_QUEUE_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/records/consumer.h"
#include "acqrel/queue/internal/records/mpsc_ring.h"
#include "acqrel/queue/internal/records/producer.h"
#include "acqrel/queue/internal/records/spsc_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class SpscRecordQueue
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::spsc_records, internal::SpscRecordRing<Backend>, Wait,
          internal::RecordProducer, internal::RecordConsumer>> {
 public:
  struct Producer : SpscRecordQueue::HeapQueue::ProducerBase {};
  struct Consumer : SpscRecordQueue::HeapQueue::ConsumerBase {};
  using SpscRecordQueue::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }
  [[nodiscard]] Consumer consumer() { return {this->make_consumer()}; }
  std::size_t max_record_size() const noexcept {
    return internal::max_record_size_in(this->capacity());
  }
};

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class MpscRecordQueue
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::mpsc_records, internal::MpscRecordRing<Backend>, Wait,
          internal::RecordProducer, internal::RecordConsumer>> {
 public:
  struct Producer : MpscRecordQueue::HeapQueue::ProducerBase {};
  struct Consumer : MpscRecordQueue::HeapQueue::ConsumerBase {};
  using MpscRecordQueue::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }
  [[nodiscard]] Consumer consumer() { return {this->make_consumer()}; }
  std::size_t max_record_size() const noexcept {
    return internal::max_record_size_in(this->capacity());
  }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_RECORD_QUEUE_H_
