// moodycamel's ReaderWriterQueue, as one block that never grows, and its
// BlockingReaderWriterQueue, whose consumer sleeps.

#ifndef ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_
#define ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_

#include <cstddef>
#include <utility>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && \
    __has_include(<readerwriterqueue/readerwriterqueue.h>)
#include <readerwriterqueue/readerwriterqueue.h>

namespace acqrel::bench {

inline constexpr std::size_t kLargestBlock = 131072;

template <typename T>
struct ReaderWriterQueue {
  using value_type = T;

  // It keeps one slot spare, and would otherwise round up to twice the size.
  explicit ReaderWriterQueue(std::size_t capacity) : queue(capacity - 1) {}
  template <typename U>
  bool try_push(U&& item) {
    return queue.try_enqueue(std::forward<U>(item));
  }
  bool try_pop(T& item) { return queue.try_dequeue(item); }

  moodycamel::ReaderWriterQueue<T, kLargestBlock> queue;
};

template <typename T>
struct BlockingReaderWriterQueue {
  using value_type = T;

  explicit BlockingReaderWriterQueue(std::size_t capacity)
      : queue(capacity - 1) {}
  bool try_push(const T& item) { return queue.try_enqueue(item); }
  bool try_pop(T& item) { return queue.wait_dequeue(item = {}), true; }

  moodycamel::BlockingReaderWriterQueue<T, kLargestBlock> queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename>
using ReaderWriterQueue = Missing<"libreaderwriterqueue-dev">;
template <typename>
using BlockingReaderWriterQueue = Missing<"libreaderwriterqueue-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_
