// The peers for many producers and consumers in the latency suite.

#include "bench/harness/latency_table.h"
#include "bench/peers/ck.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/latency.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_latency_mpmc_peers(Comparisons& comparisons) {
  for_each_latency_row(comparisons, []<typename T>(const auto& registry) {
    const std::string mpmc = kMpmcPeer;
    add<Polled<TicketRing<T>>>(registry, mpmc + "ticket ring", Kind::peer);
    add_polled<XeniumVyukov<T>>(registry, mpmc + "xenium vyukov");
    add_polled<CkRing<T, true, true>>(registry, mpmc + "ck_ring");
    add_polled<RteRing<T, true, true>>(registry, mpmc + "rte_ring");
    add_polled<Iceoryx<T, kLatencyCapacity, false>>(registry, mpmc + "iceoryx");
    add_retrying<Moodycamel<T>>(registry, mpmc + "moodycamel",
                                Kind::unordered_peer);
    add_atomic_queues<T, kLatencyCapacity, false, true>(registry, mpmc);
  });
}

}  // namespace acqrel::bench
