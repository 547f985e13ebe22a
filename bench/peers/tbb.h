// oneTBB's queues.

#ifndef ACQREL_BENCH_PEERS_TBB_H_
#define ACQREL_BENCH_PEERS_TBB_H_

#include <cstddef>

#include "bench/peers/missing.h"

#if defined(ACQREL_LINKS_TBB) && !defined(ACQREL_WITHOUT_PEERS) && \
    __has_include(<oneapi/tbb/concurrent_queue.h>)
#include <oneapi/tbb/concurrent_queue.h>

namespace acqrel::bench {

// A channel on its own blocking calls.
template <typename T>
struct TbbBounded {
  using value_type = T;

  explicit TbbBounded(std::size_t capacity) {
    queue.set_capacity(static_cast<std::ptrdiff_t>(capacity));
  }
  auto sender() {
    return [this](const T& item) { queue.push(item); };
  }
  auto receiver() {
    return [this](auto use) {
      T item{};
      queue.pop(item);
      use(item);
    };
  }

  tbb::concurrent_bounded_queue<T> queue;
};

template <typename T>
struct TbbUnbounded {
  using value_type = T;

  explicit TbbUnbounded(std::size_t /*capacity*/) {}
  bool try_push(const T& item) { return queue.push(item), true; }
  bool try_pop(T& item) { return queue.try_pop(item = {}); }

  tbb::concurrent_queue<T> queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename>
using TbbBounded = Missing<"libtbb-dev">;
template <typename>
using TbbUnbounded = Missing<"libtbb-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_TBB_H_
