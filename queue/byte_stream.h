// A stream of bytes from one writer to one reader, with no message boundaries.
// Bytes are spans of std::byte, or text. Each call returns how many it moved.
//
//   ByteStream<Wait, Backend> queue(bytes[, memory])
//   queue.producer(), consumer()        Producer, Consumer (one each at a time)
//   queue.close()                       refuses pushes, and wakes every waiter
//   queue.is_closed(), capacity(), size()
//
//   out.write(bytes[, stop])            all, unless it closes
//   out.try_write(bytes)                what fits
//   out.try_write_for(bytes, duration), try_write_until(bytes, time)
//   out.reserve(n[, stop])              Result<span<byte>>
//   out.try_reserve(n), commit(n)       commit publishes the first n
//
//   in.read(room[, stop])               at least one
//   in.try_read(room)                   what is there
//   in.try_read_for(room, duration), try_read_until(room, time)
//   in.peek([most][, stop])             Result<span<const byte>>
//   in.try_peek([most]), release(n)     release frees the first n
//
// Each handle also has close() and is_closed(). `stop` is a std::stop_token. A
// try_ call with no time limit never waits for another thread. The algorithm is
// in internal/spsc/ring.h.

#ifndef ACQREL_QUEUE_BYTE_STREAM_H_
#define ACQREL_QUEUE_BYTE_STREAM_H_

#include "acqrel/arch/internal/push_macros.h"

#include <chrono>
#include <cstddef>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/spsc/ring.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

namespace internal {

// Each call returns how many bytes it moved; it is an error only if none were.
template <typename Writer, typename Wait, typename Lease>
class ByteWriter : BasicProducer<Writer, Wait, Lease> {
  using Base = BasicProducer<Writer, Wait, Lease>;
  using Bytes = std::span<const std::byte>;
  friend struct HandleAccess;

 public:
  using Base::Base;

  template <BytesOrText Data = Bytes>
  [[nodiscard]] Result<std::size_t> try_write(Data&& data) {
    return this->try_push_many(bytes_of(data));
  }

  // These wait until all are in, or the stream closes.
  template <BytesOrText Data = Bytes>
  Result<std::size_t> write(Data&& data) {
    return this->push_many(bytes_of(data));
  }
  template <BytesOrText Data = Bytes, StopToken Token>
  Result<std::size_t> write(Data&& data, const Token& stop) {
    return this->push_many(bytes_of(data), stop);
  }

  // These wait for room for at least one byte.
  template <BytesOrText Data = Bytes, typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_write_for(
      Data&& data, std::chrono::duration<Rep, Period> limit) {
    return this->template put_many<false>(limit, bytes_of(data), {});
  }
  template <BytesOrText Data = Bytes, typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_write_until(
      Data&& data, std::chrono::time_point<Clock, Duration> limit) {
    return this->template put_many<false>(limit, bytes_of(data), {});
  }

  using Base::close;
  using Base::commit;
  using Base::is_closed;
  using Base::reserve;
  using Base::try_reserve;
};

template <typename Reader, typename Wait, typename Lease>
class ByteReader : BasicConsumer<Reader, Wait, Lease> {
  using Base = BasicConsumer<Reader, Wait, Lease>;
  using Room = std::span<std::byte>;
  friend struct HandleAccess;

 public:
  using Base::Base;

  [[nodiscard]] Result<std::size_t> try_read(Room room) {
    return this->try_pop_many(room);
  }

  // These wait for at least one byte.
  Result<std::size_t> read(Room room) { return this->pop_many(room); }
  template <StopToken Token>
  Result<std::size_t> read(Room room, const Token& stop) {
    return this->pop_many(room, stop);
  }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_read_for(
      Room room, std::chrono::duration<Rep, Period> limit) {
    return this->try_pop_many_for(room, limit);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_read_until(
      Room room, std::chrono::time_point<Clock, Duration> limit) {
    return this->try_pop_many_until(room, limit);
  }

  using Base::close;
  using Base::is_closed;
  using Base::peek;
  using Base::release;
  using Base::try_peek;
};

}  // namespace internal

template <typename Wait = SleepWait, typename Backend = arch::DefaultBackend>
class ByteStream
    : public internal::HeapQueue<internal::QueueTraits<
          internal::Kind::byte_stream, internal::SpscRing<std::byte, Backend>,
          Wait, internal::ByteWriter, internal::ByteReader>> {
 public:
  struct Producer : ByteStream::HeapQueue::ProducerBase {};
  struct Consumer : ByteStream::HeapQueue::ConsumerBase {};
  using ByteStream::HeapQueue::HeapQueue;

  [[nodiscard]] Producer producer() { return {this->make_producer()}; }
  [[nodiscard]] Consumer consumer() { return {this->make_consumer()}; }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_BYTE_STREAM_H_
