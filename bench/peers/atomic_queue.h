// atomic_queue. AtomicQueue keeps a word-sized item in an atomic; AtomicQueue2
// takes any item and keeps a state byte for it. Both have a compile-time size.

#ifndef ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_
#define ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_

#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<atomic_queue/atomic_queue.h>)
#include <atomic_queue/atomic_queue.h>

namespace acqrel::bench {

// `Remap` scatters neighbouring items over cache lines. `Throughput` is its
// MAXIMIZE_THROUGHPUT, which pauses between looks at a slot.
template <typename T, unsigned Size, bool Spsc, bool Remap = !Spsc,
          bool Throughput = true>
using AtomicQueue1 =
    atomic_queue::AtomicQueue<T, Size, T{}, Remap, Throughput, false, Spsc>;

template <typename T, unsigned Size, bool Spsc, bool Remap = !Spsc,
          bool Throughput = true>
using AtomicQueue2 =
    atomic_queue::AtomicQueue2<T, Size, Remap, Throughput, false, Spsc>;

// Its try_ calls.
template <typename Queue>
struct AtomicQueueTry {
  using value_type = typename Queue::value_type;

  // Of two threads that are a lap apart at one slot, either may go first.
  static constexpr bool kReordersLaps = true;

  explicit AtomicQueueTry(std::size_t /*capacity*/) {}
  template <typename U>
  bool try_push(U&& item) {
    return queue.try_push(std::forward<U>(item));
  }
  bool try_pop(value_type& item) { return queue.try_pop(item); }

  Queue queue;
};

// Its own push() and pop(), which spin on the slot itself and always succeed.
template <typename Queue>
struct AtomicQueueWaiting {
  using value_type = typename Queue::value_type;
  static constexpr bool kReordersLaps = true;

  explicit AtomicQueueWaiting(std::size_t /*capacity*/) {}
  template <typename U>
  bool try_push(U&& item) {
    return queue.push(std::forward<U>(item)), true;
  }
  bool try_pop(value_type& item) { return item = queue.pop(), true; }

  Queue queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, unsigned, bool, bool = true, bool = true>
using AtomicQueue1 = Missing<"libatomic-queue-dev">;
template <typename, unsigned, bool, bool = true, bool = true>
using AtomicQueue2 = Missing<"libatomic-queue-dev">;
template <typename>
using AtomicQueueTry = Missing<"libatomic-queue-dev">;
template <typename>
using AtomicQueueWaiting = Missing<"libatomic-queue-dev">;
}  // namespace acqrel::bench

#endif

namespace acqrel::bench {

// Calls visit(name, Queue*) for each setting that could be the fastest.
template <typename T, unsigned Size, bool Spsc, bool ForLatency>
void for_each_atomic_queue(auto visit) {
  const auto with = [&]<bool Remap, bool Throughput>(
                        const std::string& setting) {
    visit(
        "AtomicQueue2" + setting,
        static_cast<AtomicQueue2<T, Size, Spsc, Remap, Throughput>*>(nullptr));
    if constexpr (std::is_integral_v<T>)
      visit("AtomicQueue" + setting,
            static_cast<AtomicQueue1<T, Size, Spsc, Remap, Throughput>*>(
                nullptr));
  };
  with.template operator()<false, true>("");
  with.template operator()<true, true>(" remapped");
  if constexpr (ForLatency) {
    with.template operator()<false, false>(" eager");
    with.template operator()<true, false>(" remapped eager");
  }
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_
