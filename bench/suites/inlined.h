// Word-sized items in a large ring and a fully inlined loop, as atomic_queue's
// own benchmark has them. Each level of optimisation has a file that uses this.

#ifndef ACQREL_BENCH_SUITES_INLINED_H_
#define ACQREL_BENCH_SUITES_INLINED_H_

#include <string>

#include "acqrel/queue/mpmc_queue.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/xenium.h"
#include "bench/suites/spsc_queues.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

// `Level` keeps the linker from merging the loops of two levels.
template <int Level, typename Channel>
struct AtLevel : Channel {
  using Channel::Channel;
};

template <int Level, typename T>
void add_inlined_of(Comparisons& comparisons) {
  constexpr unsigned kLarge = 131072;
  const auto workload = []<typename C>(const Trial& trial) {
    return stream_in<AtLevel<Level, C>>(trial, kLarge);
  };
  const std::string name = "/O" + std::to_string(Level) + "/" + size_label<T>();

  Comparison spsc{.name = "inlined/spsc" + name,
                  .metrics = {kItemRate},
                  .targets = {{named("acqrel"), best_of("AtomicQueue"), 1,
                               "inlined SPSC, 4 and 8 B, atomic_queue"}}};
  add<Blocking<SpscQueue<T>>>(Registry{spsc, workload}, "acqrel", Kind::ours);
  add_atomic_queues<T, kLarge, true>(Registry{spsc, workload});

  Comparison mpmc{.name = "inlined/mpmc" + name,
                  .metrics = {kItemRate},
                  .targets = {{named("acqrel"), best_peer(), 1.5,
                               "inlined MPMC, 4 and 8 B"}}};
  const Registry registry{mpmc, workload};
  add<Blocking<MpmcQueue<T>>>(registry, "acqrel", Kind::ours);
  add_atomic_queues<T, kLarge, false>(registry);
  add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
  add_retrying<Moodycamel<T>>(registry, "moodycamel", Kind::unordered_peer);
  comparisons.insert(comparisons.end(), {spsc, mpmc});
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_INLINED_H_
