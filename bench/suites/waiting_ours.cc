// Our structures in the suite that measures what waiting costs.

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"
#include "bench/suites/suites.h"
#include "bench/suites/waiting.h"

namespace acqrel::bench {
namespace {

template <typename Wait, typename T = std::uint64_t>
void add_policy(Comparisons& comparisons, Role role,
                const std::string& suffix = "") {
  add_waiting_queues<SpscQueue<T, Wait>, MpmcQueue<T, Wait>,
                     BroadcastQueue<T, Wait>, Shared<SpscQueue<T, Wait>>>(
      comparisons, role, suffix);
}

}  // namespace

void add_waiting_ours(Comparisons& comparisons) {
  add_policy<SleepWait>(comparisons, Role::default_policy);
  add_waiter(comparisons, "WaitSet", Role::default_policy,
             waiter_of<ThroughSet<SpscQueue<std::uint64_t>, WaitSet>>());
  add_crowded(comparisons, "MpmcQueue", Role::default_policy,
              crowded<Blocking<MpmcQueue<std::uint64_t>>>);
  add_policy<BlockWait>(comparisons, Role::block_wait, ", BlockWait");
}

}  // namespace acqrel::bench
