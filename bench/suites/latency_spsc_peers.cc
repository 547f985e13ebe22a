// The peers for one producer and one consumer in the latency suite.

#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/latency.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_latency_spsc_peers(Comparisons& comparisons) {
  for_each_latency_row(comparisons, []<typename T>(const auto& registry) {
    add_polled<BoostSpsc<T>>(registry, "boost spsc_queue");
    add_polled<ReaderWriterQueue<T>>(registry, "readerwriterqueue");
    add_polled<CkRing<T>>(registry, "ck_ring");
    add_polled<RteRing<T, false, false>>(registry, "rte_ring");
    add_polled<Iceoryx<T, kLatencyCapacity, true>>(registry, "iceoryx");
    add_atomic_queues<T, kLatencyCapacity, true, true>(registry);
  });
}

}  // namespace acqrel::bench
