// A stream of bytes from one writer to one reader, with no message boundaries.
//
// It is internal/spsc_ring.h, over bytes.

#ifndef ACQREL_QUEUE_BYTE_STREAM_H_
#define ACQREL_QUEUE_BYTE_STREAM_H_

#include <chrono>
#include <cstddef>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/bounded_queue.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/spsc_ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {
namespace internal {

// Each call returns how many bytes it moved; it is an error only if none were.
template <typename Writer, typename Wait, typename Lease>
class ByteWriter : Producer<Writer, Wait, Lease> {
  using Base = Producer<Writer, Wait, Lease>;
  using Bytes = std::span<const std::byte>;

 public:
  using Base::Base;

  [[nodiscard, ACQREL_INLINE]] Result<std::size_t> try_write(Bytes bytes) {
    return this->try_push_many(bytes);
  }

  // Waits until all are in, or the stream closes.
  Result<std::size_t> write(Bytes bytes) { return this->push_many(bytes); }

  // Wait for room for at least one byte.
  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_write_for(
      Bytes bytes, std::chrono::duration<Rep, Period> limit) {
    return this->put_many(limit, bytes);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_write_until(
      Bytes bytes, std::chrono::time_point<Clock, Duration> limit) {
    return this->put_many(limit, bytes);
  }

  using Base::commit;
  using Base::reserve;
  using Base::try_reserve;
};

template <typename Reader, typename Wait, typename Lease>
class ByteReader : Consumer<Reader, Wait, Lease> {
  using Base = Consumer<Reader, Wait, Lease>;
  using Room = std::span<std::byte>;

 public:
  using Base::Base;

  [[nodiscard, ACQREL_INLINE]] Result<std::size_t> try_read(Room room) {
    return this->try_pop_many(room);
  }

  // These wait for at least one byte.
  Result<std::size_t> read(Room room) { return this->pop_many(room); }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_read_for(
      Room room, std::chrono::duration<Rep, Period> limit) {
    return this->take_many(limit, room);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_read_until(
      Room room, std::chrono::time_point<Clock, Duration> limit) {
    return this->take_many(limit, room);
  }

  using Base::peek;
  using Base::release;
  using Base::try_peek;
};

}  // namespace internal

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class ByteStream
    : public internal::BoundedQueue<internal::Blueprint<
          internal::Kind::byte_stream, internal::SpscRing<std::byte, Backend>,
          Wait, internal::ByteWriter, internal::ByteReader>> {
 public:
  using ByteStream::BoundedQueue::BoundedQueue;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_BYTE_STREAM_H_
