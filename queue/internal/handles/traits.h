// What a bounded structure is made of, so that it can be built on the heap or
// in shared memory.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_TRAITS_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_TRAITS_H_

#include <cstdint>

#include "acqrel/queue/internal/handles/consumer.h"
#include "acqrel/queue/internal/handles/producer.h"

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
  multi_broadcast = 11,
  lock_free_queue = 12,
  lock_free_stack = 13,
  low_latency = 14,
  fan_in = 15,
};

constexpr bool has_subscriptions(Kind kind) {
  return kind == Kind::broadcast || kind == Kind::multi_broadcast;
}
// Whether its constructor takes a number of handles after the capacity.
constexpr bool has_handle_limit(Kind kind) {
  return has_subscriptions(kind) || kind == Kind::fan_in;
}
constexpr bool is_lock_free(Kind kind) {
  return kind == Kind::lock_free_queue || kind == Kind::lock_free_stack;
}
constexpr bool has_many_producers(Kind kind) {
  return kind == Kind::mpsc || kind == Kind::mpmc || kind == Kind::seqlock ||
         kind == Kind::mpsc_records || kind == Kind::multi_broadcast ||
         kind == Kind::fan_in || is_lock_free(kind);
}

constexpr bool has_many_consumers(Kind kind) {
  return kind == Kind::spmc || kind == Kind::mpmc || has_subscriptions(kind) ||
         kind == Kind::lossy_broadcast || is_lock_free(kind);
}

template <Kind K, BoundedRing R, typename W,
          template <typename, typename, typename> typename Out = BasicProducer,
          template <typename, typename, typename> typename In = BasicConsumer>
struct QueueTraits {
  static constexpr Kind kKind = K;
  using Ring = R;
  using Wait = W;
  template <typename Lease, typename Side = typename Ring::Writer>
  using Producer = Out<Side, Wait, Lease>;
  template <typename Lease, typename Side = typename Ring::Reader>
  using Consumer = In<Side, Wait, Lease>;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_TRAITS_H_
