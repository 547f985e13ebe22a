// atomic_queue. AtomicQueue keeps a word-sized item in an atomic; AtomicQueue2
// takes any item and keeps a state byte for it. Both have a compile-time size.

#ifndef ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_
#define ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_

#include <cstddef>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<atomic_queue/atomic_queue.h>)
#include <atomic_queue/atomic_queue.h>

namespace acqrel::bench {

// `Spread` scatters neighbouring items over cache lines. It is meant for many
// threads, and the library's own SPSC benchmarks turn it off.
template <typename T, unsigned Size, bool Spsc, bool Spread = !Spsc>
using AtomicQueue1 =
    atomic_queue::AtomicQueue<T, Size, T{}, Spread, true, false, Spsc>;

template <typename T, unsigned Size, bool Spsc, bool Spread = !Spsc>
using AtomicQueue2 =
    atomic_queue::AtomicQueue2<T, Size, Spread, true, false, Spsc>;

// Its try_ calls, for Polled.
template <typename Queue>
struct AtomicQueueTry {
  using value_type = typename Queue::value_type;

  // Of two threads that are a lap apart at one slot, either may go first.
  static constexpr bool kReordersLaps = true;

  explicit AtomicQueueTry(std::size_t /*capacity*/) {}
  bool try_push(const value_type& item) { return queue.try_push(item); }
  bool try_pop(value_type& item) { return queue.try_pop(item); }

  Queue queue;
};

// A channel on its own push() and pop(), which spin on the slot itself.
template <typename Queue>
struct AtomicQueueWaiting {
  using value_type = typename Queue::value_type;
  static constexpr bool kReordersLaps = true;

  explicit AtomicQueueWaiting(std::size_t /*capacity*/) {}
  auto sender() {
    return [this](const value_type& item) { queue.push(item); };
  }
  auto receiver() {
    return [this](auto use) { use(queue.pop()); };
  }

  Queue queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, unsigned, bool>
using AtomicQueue1 = Missing<"libatomic-queue-dev">;
template <typename, unsigned, bool>
using AtomicQueue2 = Missing<"libatomic-queue-dev">;
template <typename>
using AtomicQueueTry = Missing<"libatomic-queue-dev">;
template <typename>
using AtomicQueueWaiting = Missing<"libatomic-queue-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_ATOMIC_QUEUE_H_
