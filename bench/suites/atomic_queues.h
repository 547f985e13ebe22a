// Each setting of atomic_queue, for any workload.

#ifndef ACQREL_BENCH_SUITES_ATOMIC_QUEUES_H_
#define ACQREL_BENCH_SUITES_ATOMIC_QUEUES_H_

#include <string>

#include "bench/peers/atomic_queue.h"
#include "bench/suites/registry.h"

namespace acqrel::bench {

template <typename T, unsigned Capacity, bool Spsc, bool ForLatency = false>
void add_atomic_queues(const auto& registry, const std::string& prefix = "") {
  for_each_atomic_queue<T, Capacity, Spsc, ForLatency>(
      [&]<typename Queue>(const std::string& name, Queue*) {
        add_polled<AtomicQueueTry<Queue>>(registry, prefix + name + " try");
        // These calls spin inside the library, and cannot be made to yield.
        if (!registry.oversubscribed)
          add<Wrapped<Polled, AtomicQueueWaiting<Queue>>>(
              registry, prefix + name + " push/pop", Kind::peer);
      });
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_ATOMIC_QUEUES_H_
