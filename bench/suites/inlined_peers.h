// The peers in the inlined loops.

#ifndef ACQREL_BENCH_SUITES_INLINED_PEERS_H_
#define ACQREL_BENCH_SUITES_INLINED_PEERS_H_

#include "bench/peers/concurrentqueue.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/inlined.h"

namespace acqrel::bench {

template <int Level>
void add_inlined_peers(Comparisons& comparisons) {
  for_each_inlined<Level>(
      comparisons,
      []<typename T, std::size_t Slots, bool Spsc>(const auto& registry) {
        add_atomic_queues<T, Slots, Spsc>(registry);
        if constexpr (!Spsc) {
          add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
          add_retrying<Moodycamel<T>>(registry, "moodycamel",
                                      Kind::unordered_peer);
        }
      });
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_INLINED_PEERS_H_
