// What a queue costs when nothing moves.

#ifndef ACQREL_BENCH_WORKLOADS_FOOTPRINT_H_
#define ACQREL_BENCH_WORKLOADS_FOOTPRINT_H_

#include <chrono>
#include <cstddef>
#include <ctime>
#include <thread>

#include <malloc.h>

#include "bench/harness/owners.h"
#include "bench/harness/threads.h"

namespace acqrel::bench {

inline const Metric kIdleCpu{"cpu", "% of a core", false};

inline double cpu_percent(auto wait) {
  const auto start = Clock::now();
  const std::clock_t cpu_before = std::clock();
  wait();
  const double cpu =
      static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC;
  return 100 * cpu / seconds_between(start, Clock::now());
}

// A consumer waits on an empty queue for five times the trial's duration.
template <typename Queue>
Sample idle(const Trial& trial) {
  Queue queue(64);
  double percent = 0;
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) {
      std::this_thread::sleep_for(5 * trial.duration);
      queue.close();
      return;
    }
    percent = cpu_percent([&] {
      if (queue.consumer().pop()) fail("an empty queue delivered an item");
    });
  });
  return {percent};
}

inline double heap_bytes() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

// Heap bytes beyond the elements, with the queue object and a handle a side.
template <typename Queue>
double overhead_bytes(std::size_t capacity) {
  const double before = heap_bytes();
  const OnHeap<Queue> queue(capacity);
  return heap_bytes() - before + sizeof(queue->producer()) +
         sizeof(queue->consumer()) -
         static_cast<double>(capacity * sizeof(typename Queue::value_type));
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_FOOTPRINT_H_
