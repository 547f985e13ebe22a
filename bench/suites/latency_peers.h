// The peers for a workload that times single items or bursts.

#ifndef ACQREL_BENCH_SUITES_LATENCY_PEERS_H_
#define ACQREL_BENCH_SUITES_LATENCY_PEERS_H_

#include <string>

#include "bench/harness/latency_table.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {

template <typename T>
void add_spsc_latency_peers(const auto& registry) {
  add_polled<BoostSpsc<T>>(registry, "boost spsc_queue");
  add_polled<ReaderWriterQueue<T>>(registry, "readerwriterqueue");
  add_polled<CkRing<T>>(registry, "ck_ring");
  add_polled<RteRing<T, false, false>>(registry, "rte_ring");
  add_polled<Iceoryx<T, kLatencyCapacity, true>>(registry, "iceoryx");
  add_atomic_queues<T, kLatencyCapacity, true, true>(registry);
}

template <typename T>
void add_mpmc_latency_peers(const auto& registry) {
  const std::string mpmc = kMpmcPeer;
  add<Polled<TicketRing<T>>>(registry, mpmc + "ticket ring", Kind::peer);
  add_polled<XeniumVyukov<T>>(registry, mpmc + "xenium vyukov");
  add_polled<CkRing<T, true, true>>(registry, mpmc + "ck_ring");
  add_polled<RteRing<T, true, true>>(registry, mpmc + "rte_ring");
  add_polled<Iceoryx<T, kLatencyCapacity, false>>(registry, mpmc + "iceoryx");
  add_retrying<Moodycamel<T>>(registry, mpmc + "moodycamel",
                              Kind::unordered_peer);
  add_atomic_queues<T, kLatencyCapacity, false, true>(registry, mpmc);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_LATENCY_PEERS_H_
