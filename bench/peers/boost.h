// Boost.Lockfree.

#ifndef ACQREL_BENCH_PEERS_BOOST_H_
#define ACQREL_BENCH_PEERS_BOOST_H_

#include <cstddef>
#include <optional>
#include <span>

#include "bench/peers/missing.h"
#include "bench/workloads/channel.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<boost/lockfree/queue.hpp>)
#include <boost/lockfree/queue.hpp>
#include <boost/lockfree/spsc_queue.hpp>
#include <boost/lockfree/stack.hpp>

namespace acqrel::bench {

template <typename T>
struct BoostSpsc {
  using value_type = T;

  explicit BoostSpsc(std::size_t capacity) : queue(capacity) {}
  bool try_push(const T& item) { return queue.push(item); }
  bool try_pop(T& item) { return queue.pop(item); }

  boost::lockfree::spsc_queue<T> queue;
};

// With its slots inside it, so that it can lie in shared memory.
template <typename T, std::size_t Capacity>
struct BoostFixedSpsc {
  using value_type = T;

  explicit BoostFixedSpsc(std::size_t /*capacity*/) {}
  bool try_push(const T& item) { return queue.push(item); }
  bool try_pop(T& item) { return queue.pop(item); }

  boost::lockfree::spsc_queue<T, boost::lockfree::capacity<Capacity>> queue;
};

// Its bulk calls, in the shape of ours.
template <typename T>
struct BoostBulk {
  using value_type = T;

  explicit BoostBulk(std::size_t capacity) : queue(capacity) {}
  auto producer() { return Side{queue}; }
  auto consumer() { return Side{queue}; }

  struct Side {
    void push_many(std::span<const T> items) {
      while (!(items = items.subspan(queue.push(items.data(), items.size())))
                  .empty())
        before_retry(retry);
    }
    std::optional<std::size_t> pop_many(std::span<T> items) {
      for (;; before_retry(retry)) {
        if (const std::size_t count = queue.pop(items.data(), items.size()))
          return count;
      }
    }

    boost::lockfree::spsc_queue<T>& queue;
    Retry retry = chosen_retry;
  };

  boost::lockfree::spsc_queue<T> queue;
};

struct BoostBytes {
  explicit BoostBytes(std::size_t capacity) : queue(capacity) {}
  auto writer() {
    return [this](std::span<const std::byte> bytes) {
      return queue.push(reinterpret_cast<const char*>(bytes.data()),
                        bytes.size());
    };
  }
  auto reader() {
    return [this](std::span<std::byte> room) {
      return queue.pop(reinterpret_cast<char*>(room.data()), room.size());
    };
  }

  boost::lockfree::spsc_queue<char> queue;
};

// A list of nodes. If `Grows`, it allocates more when they run out.
template <typename T, bool Grows = false>
struct BoostQueue {
  using value_type = T;

  explicit BoostQueue(std::size_t capacity) : queue(capacity) {}
  bool try_push(const T& item) { return queue.push(item); }
  bool try_pop(T& item) { return queue.pop(item); }

  boost::lockfree::queue<T, boost::lockfree::fixed_sized<!Grows>> queue;
};

template <typename T, bool Grows = false>
struct BoostStack {
  using value_type = T;
  explicit BoostStack(std::size_t capacity) : stack(capacity) {}
  bool try_push(const T& item) { return stack.push(item); }
  bool try_pop(T& item) { return stack.pop(item); }
  boost::lockfree::stack<T, boost::lockfree::fixed_sized<!Grows>> stack;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename>
using BoostSpsc = Missing<"libboost-dev">;
template <typename, std::size_t>
using BoostFixedSpsc = Missing<"libboost-dev">;
template <typename>
using BoostBulk = Missing<"libboost-dev">;
using BoostBytes = Missing<"libboost-dev">;
template <typename, bool = false>
using BoostQueue = Missing<"libboost-dev">;
template <typename, bool = false>
using BoostStack = Missing<"libboost-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_BOOST_H_
