// The peers in the contention suite. No call finds the ring full or empty, so
// how a caller retries matters only where a peer gives up on a lost race.

#include "bench/peers/ck.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/locked.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/contention.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_contention_peers(Comparisons& comparisons, std::size_t cpus) {
  using T = std::uint64_t;
  for_each_contention_row(
      comparisons, cpus, []<bool>(const auto& registry, Contention) {
        add_atomic_queues<T, kCapacity, false>(registry);
        add<Moodycamel<T, false, true>>(registry, "moodycamel",
                                        Kind::unordered_peer);
        add<Polled<TicketRing<T>>>(registry, "ticket ring", Kind::peer);
        add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
        add_polled<CkRing<T, true, true>>(registry, "ck_ring");
        add<MutexQueue<T>>(registry, "mutex", Kind::peer);
      });
}

}  // namespace acqrel::bench
