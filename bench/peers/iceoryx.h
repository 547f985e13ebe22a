// iceoryx's FiFo, for one producer and one consumer, and its LockFreeQueue.

#ifndef ACQREL_BENCH_PEERS_ICEORYX_H_
#define ACQREL_BENCH_PEERS_ICEORYX_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && defined(ACQREL_LINKS_ICEORYX)
#include <iceoryx_hoofs/concurrent/lockfree_queue.hpp>
#include <iceoryx_hoofs/internal/concurrent/fifo.hpp>

namespace acqrel::bench {

template <typename T, unsigned Capacity, bool Spsc>
struct Iceoryx {
  using value_type = T;

  explicit Iceoryx(std::size_t /*capacity*/) {}

  bool try_push(const T& item) {
    if constexpr (Spsc) {
      return queue.push(item);
    } else {
      return queue.tryPush(item);
    }
  }
  bool try_pop(T& item) {
    auto popped = queue.pop();
    if (popped) item = std::move(*popped);
    return popped.has_value();
  }

  std::conditional_t<Spsc, iox::concurrent::FiFo<T, Capacity>,
                     iox::concurrent::LockFreeQueue<T, Capacity>>
      queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, unsigned, bool>
using Iceoryx = Missing<"libiceoryx-hoofs-dev">;
}

#endif

#endif  // ACQREL_BENCH_PEERS_ICEORYX_H_
