// Our queues in the inlined loops, with their targets.

#ifndef ACQREL_BENCH_SUITES_INLINED_OURS_H_
#define ACQREL_BENCH_SUITES_INLINED_OURS_H_

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/suites/inlined.h"

namespace acqrel::bench {

template <int Level>
void add_inlined_ours(Comparisons& comparisons) {
  for_each_inlined<Level>(comparisons, []<typename T, std::size_t, bool Spsc>(
                                           const auto& registry) {
    if constexpr (Spsc) {
      add<Blocking<SpscQueue<T>>>(registry, "acqrel", Kind::ours);
      registry.comparison.targets = {{named("acqrel"), best_of("AtomicQueue"),
                                      1, "inlined SPSC, atomic_queue"}};
    } else {
      add<Blocking<MpmcQueue<T>>>(registry, "acqrel", Kind::ours);
      registry.comparison.targets = {
          {named("acqrel"), best_peer(), 1.25, "inlined MPMC, 1x1"}};
    }
  });
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_INLINED_OURS_H_
