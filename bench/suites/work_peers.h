// The peers for a workload with many producers or consumers.

#ifndef ACQREL_BENCH_SUITES_WORK_PEERS_H_
#define ACQREL_BENCH_SUITES_WORK_PEERS_H_

#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/locked.h"
#include "bench/peers/tbb.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/workloads/record.h"

namespace acqrel::bench {

template <typename T>
void add_unordered_work_peers(const auto& registry) {
  add_retrying<Moodycamel<T>>(registry, "moodycamel", Kind::unordered_peer);
  // It is faster when it may grow, so it also runs without a bound.
  add_retrying<Moodycamel<T, false, true>>(registry, "moodycamel, growing",
                                           Kind::unordered_peer);
  add<Moodycamel<T, true, true>>(registry, "moodycamel blocking",
                                 Kind::unordered_peer);
}

template <typename T>
void add_ordered_work_peers(const auto& registry) {
  add_atomic_queues<T, kCapacity, false>(registry);
  if (!registry.oversubscribed) {  // Neither yields as it waits.
    add<Polled<TicketRing<T>>>(registry, "ticket ring", Kind::peer);
    add_polled<RteRing<T, true, true>>(registry, "rte_ring");
  }
  add_polled<Iceoryx<T, kCapacity, false>>(registry, "iceoryx");
  add_polled<BoostQueue<T>>(registry, "boost queue");
  add_polled<CkRing<T, true, true>>(registry, "ck_ring");
  add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
  add<TbbBounded<T>>(registry, "tbb", Kind::peer);
  add<MutexQueue<T>>(registry, "mutex", Kind::peer);
  add_polled<LockedRing<T, SpinLock>>(registry, "spin lock");
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_WORK_PEERS_H_
