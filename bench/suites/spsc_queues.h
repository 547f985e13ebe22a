// SpscQueue and its peers, for any workload.

#ifndef ACQREL_BENCH_SUITES_SPSC_QUEUES_H_
#define ACQREL_BENCH_SUITES_SPSC_QUEUES_H_

#include <type_traits>

#include "acqrel/queue/spsc_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/registry.h"

namespace acqrel::bench {

template <typename T, unsigned Capacity>
void add_spsc_queues(const auto& registry) {
  add<Blocking<SpscQueue<T>>>(registry, "acqrel", Kind::ours);
  add<Trying<SpscQueue<T>>>(registry, "acqrel try", Kind::ours);
  add_polled<BoostSpsc<T>>(registry, "boost spsc_queue");
  add_polled<ReaderWriterQueue<T>>(registry, "readerwriterqueue");
  add_polled<CkRing<T>>(registry, "ck_ring");
  add_polled<LockedRing<T>>(registry, "mutex");
  add_polled<RteRing<T, false, false>>(registry, "rte_ring");
  add_polled<Iceoryx<T, Capacity, true>>(registry, "iceoryx");
  add_atomic_queues<T, Capacity, true>(registry);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SPSC_QUEUES_H_
