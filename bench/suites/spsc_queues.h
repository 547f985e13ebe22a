// SpscQueue and its peers, for any workload.

#ifndef ACQREL_BENCH_SUITES_SPSC_QUEUES_H_
#define ACQREL_BENCH_SUITES_SPSC_QUEUES_H_

#include <type_traits>

#include "acqrel/queue/spsc_queue.h"
#include "bench/peers/atomic_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/registry.h"

namespace acqrel::bench {

template <typename T, unsigned Capacity, bool Spsc>
void add_atomic_queues(const auto& registry) {
  const auto both_calls = [&]<typename Queue>(const std::string& name, Queue*) {
    add_polled<AtomicQueueTry<Queue>>(registry, name + " try");
    // These calls spin inside the library, and cannot be made to yield.
    if (!registry.oversubscribed)
      add<AtomicQueueWaiting<Queue>>(registry, name + " push/pop", Kind::peer);
  };
  both_calls("AtomicQueue2",
             static_cast<AtomicQueue2<T, Capacity, Spsc>*>(nullptr));
  if constexpr (std::is_integral_v<T>) {
    both_calls("AtomicQueue",
               static_cast<AtomicQueue1<T, Capacity, Spsc>*>(nullptr));
  }
}

template <typename T, unsigned Capacity>
void add_spsc_queues(const auto& registry) {
  add<Blocking<SpscQueue<T>>>(registry, "acqrel", Kind::ours);
  add<Trying<SpscQueue<T>>>(registry, "acqrel try", Kind::ours);
  add_polled<BoostSpsc<T>>(registry, "boost spsc_queue");
  add_polled<ReaderWriterQueue<T>>(registry, "readerwriterqueue");
  add_polled<CkRing<T>>(registry, "ck_ring");
  add_polled<LockedRing<T>>(registry, "mutex");
  add_atomic_queues<T, Capacity, true>(registry);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SPSC_QUEUES_H_
