// moodycamel's ConcurrentQueue, as channels that use its tokens. It is a queue
// for each producer, and keeps no order across them.

#ifndef ACQREL_BENCH_PEERS_CONCURRENTQUEUE_H_
#define ACQREL_BENCH_PEERS_CONCURRENTQUEUE_H_

#include <chrono>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "bench/peers/missing.h"
#include "bench/workloads/channel.h"

// Newer packages have a folder more.
#if !defined(ACQREL_WITHOUT_PEERS) && (__has_include(<concurrentqueue/concurrentqueue.h>) || __has_include(<concurrentqueue/moodycamel/concurrentqueue.h>))
#if __has_include(<concurrentqueue/concurrentqueue.h>)
#include <concurrentqueue/blockingconcurrentqueue.h>
#else
#include <concurrentqueue/moodycamel/blockingconcurrentqueue.h>
#endif

namespace acqrel::bench {

// A block above the threshold costs a locked add for each dequeue.
template <std::size_t Block>
struct MoodycamelBlocks : moodycamel::ConcurrentQueueDefaultTraits {
  static constexpr std::size_t BLOCK_SIZE = Block;
  static constexpr std::size_t EXPLICIT_BLOCK_EMPTY_COUNTER_THRESHOLD = Block;
  static constexpr std::size_t EXPLICIT_INITIAL_INDEX_SIZE = 131072 / Block;
};

// One producer and one consumer, for the grid. The default blocks suit a ring
// of 64 too.
template <typename T>
struct MoodycamelPair {
  using value_type = T;

  explicit MoodycamelPair(std::size_t capacity) : queue(capacity) {}
  template <typename U>
  bool try_push(U&& item) {
    return queue.try_enqueue(producer, std::forward<U>(item));
  }
  bool try_pop(T& item) { return queue.try_dequeue(consumer, item); }

  moodycamel::ConcurrentQueue<T, MoodycamelBlocks<32>> queue;
  alignas(arch::kPadding) moodycamel::ProducerToken producer{queue};
  alignas(arch::kPadding) moodycamel::ConsumerToken consumer{queue};
};

using MoodycamelTraits = MoodycamelBlocks<256>;

template <typename T, bool Sleeps = false, bool Grows = false,
          typename Traits = MoodycamelTraits>
class Moodycamel {
 public:
  using value_type = T;

  explicit Moodycamel(std::size_t capacity)
      : capacity_(capacity), queue_(capacity) {}

  auto sender() {
    return [this, token = moodycamel::ProducerToken(queue_)](const T& item) {
      while (!queue_.try_enqueue(token, item)) {
        if (may_allocate() && queue_.enqueue(token, item)) return;
        before_retry(retry_);
      }
    };
  }

  auto receiver() {
    return [this, token = moodycamel::ConsumerToken(queue_)](auto use) mutable {
      T item;
      if constexpr (Sleeps) {
        queue_.wait_dequeue(token, item);
      } else {
        while (!queue_.try_dequeue(token, item)) before_retry(retry_);
      }
      use(item);
    };
  }

  auto timed_receiver(std::chrono::nanoseconds limit)
    requires Sleeps
  {
    return [this, limit](T& item) {
      return queue_.wait_dequeue_timed(item, limit);
    };
  }

 protected:
  // A producer never gives blocks back, so one could starve the others.
  bool may_allocate() const {
    return Grows || queue_.size_approx() < capacity_ / 2;
  }

  std::size_t capacity_;
  Retry retry_ = chosen_retry;
  alignas(arch::kPadding)
      std::conditional_t<Sleeps, moodycamel::BlockingConcurrentQueue<T, Traits>,
                         moodycamel::ConcurrentQueue<T, Traits>> queue_;
};

// A bulk dequeue sets a flag for each item, or adds to a counter once.
struct MoodycamelCounted : MoodycamelTraits {
  static constexpr std::size_t EXPLICIT_BLOCK_EMPTY_COUNTER_THRESHOLD = 32;
};

template <typename T, std::size_t Batch, bool Grows = false,
          bool Counts = false>
struct MoodycamelBulk
    : Moodycamel<
          T, false, Grows,
          std::conditional_t<Counts, MoodycamelCounted, MoodycamelTraits>> {
  static constexpr std::size_t kBatch = Batch;
  using MoodycamelBulk::Moodycamel::Moodycamel;

  auto sender() {
    return [this, token = moodycamel::ProducerToken(this->queue_)](
               std::span<const T> items) {
      while (
          !this->queue_.try_enqueue_bulk(token, items.data(), items.size())) {
        if (this->may_allocate() &&
            this->queue_.enqueue_bulk(token, items.data(), items.size()))
          return;
        before_retry(this->retry_);
      }
    };
  }

  auto receiver() {
    return [this,
            token = moodycamel::ConsumerToken(this->queue_)](auto use) mutable {
      T items[Batch];
      std::size_t count = 0;
      while ((count = this->queue_.try_dequeue_bulk(token, items, Batch)) == 0)
        before_retry(this->retry_);
      for (const T& item : std::span(items, count)) use(item);
    };
  }
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, bool = false, bool = false>
using Moodycamel = Missing<"libconcurrentqueue-dev">;
template <typename>
using MoodycamelPair = Missing<"libconcurrentqueue-dev">;
template <typename, std::size_t, bool = false, bool = false>
using MoodycamelBulk = Missing<"libconcurrentqueue-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_CONCURRENTQUEUE_H_
