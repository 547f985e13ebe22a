// What a bounded structure is made of, so that it can be built on the heap or
// in shared memory.

#ifndef ACQREL_QUEUE_INTERNAL_BLUEPRINT_H_
#define ACQREL_QUEUE_INTERNAL_BLUEPRINT_H_

#include <cstdint>

#include "acqrel/queue/internal/consumer.h"
#include "acqrel/queue/internal/producer.h"

namespace acqrel::internal {

// Stored in shared memory: a number never changes its meaning.
enum class Kind : std::uint32_t {
  spsc = 1,
  mpsc = 2,
  spmc = 3,
  mpmc = 4,
  broadcast = 5,
  lossy_broadcast = 6,
  seqlock = 7,
  byte_stream = 8,
  spsc_records = 9,
  mpsc_records = 10,
};

constexpr bool has_many_producers(Kind kind) {
  return kind == Kind::mpsc || kind == Kind::mpmc || kind == Kind::seqlock ||
         kind == Kind::mpsc_records;
}

constexpr bool has_many_consumers(Kind kind) {
  return kind == Kind::spmc || kind == Kind::mpmc || kind == Kind::broadcast ||
         kind == Kind::lossy_broadcast;
}

template <Kind K, typename R, typename W,
          template <typename, typename, typename> typename Out = Producer,
          template <typename, typename, typename> typename In = Consumer>
struct Blueprint {
  static constexpr Kind kKind = K;
  using Ring = R;
  using Wait = W;
  template <typename Lease>
  using ProducerWith = Out<typename Ring::Writer, Wait, Lease>;
  template <typename Lease>
  using ConsumerWith = In<typename Ring::Reader, Wait, Lease>;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BLUEPRINT_H_
