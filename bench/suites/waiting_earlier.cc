// An earlier revision's default policy, from the same headers as in
// grid_earlier.cc.

#if __has_include("bench/earlier/revision.h")

#include "bench/earlier/queue/broadcast_queue.h"
#include "bench/earlier/queue/mpmc_queue.h"
#include "bench/earlier/queue/shared.h"
#include "bench/earlier/queue/spsc_queue.h"
#include "bench/earlier/revision.h"
#include "bench/suites/suites.h"
#include "bench/suites/waiting.h"

// The first release has none.
#if __has_include("bench/earlier/queue/wait_set.h")
#include "bench/earlier/queue/wait_set.h"
#endif

namespace acqrel::bench {

void add_waiting_earlier(Comparisons& comparisons) {
  using T = std::uint64_t;
  using Spsc = acqrel_earlier::SpscQueue<T>;
  using Mpmc = acqrel_earlier::MpmcQueue<T>;
  const std::string at = " at " ACQREL_BENCH_REVISION;
  add_waiting_queues<Spsc, Mpmc, acqrel_earlier::BroadcastQueue<T>,
                     acqrel_earlier::Shared<Spsc>>(comparisons, Role::earlier,
                                                   at);
  add_crowded(comparisons, "MpmcQueue" + at, Role::earlier,
              crowded<Blocking<Mpmc>>);
#if __has_include("bench/earlier/queue/wait_set.h")
  add_waiter(comparisons, "WaitSet" + at, Role::earlier,
             waiter_of<ThroughSet<Spsc, acqrel_earlier::WaitSet>>());
#endif
}

}  // namespace acqrel::bench

#endif
