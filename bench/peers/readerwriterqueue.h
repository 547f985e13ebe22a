// moodycamel's ReaderWriterQueue, as one block that never grows.

#ifndef ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_
#define ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_

#include <cstddef>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && \
    __has_include(<readerwriterqueue/readerwriterqueue.h>)
#include <readerwriterqueue/readerwriterqueue.h>

#include "bench/workloads/record.h"

namespace acqrel::bench {

template <typename T>
struct ReaderWriterQueue {
  using value_type = T;

  // It keeps one slot spare, and would otherwise round up to twice the size.
  explicit ReaderWriterQueue(std::size_t capacity) : queue(capacity - 1) {}
  bool try_push(const T& item) { return queue.try_enqueue(item); }
  bool try_pop(T& item) { return queue.try_dequeue(item); }

  moodycamel::ReaderWriterQueue<T, kCapacity> queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename>
using ReaderWriterQueue = Missing<"libreaderwriterqueue-dev">;
}

#endif

#endif  // ACQREL_BENCH_PEERS_READERWRITERQUEUE_H_
