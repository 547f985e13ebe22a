// The peers for one producer and one consumer in the latency suite.

#include "bench/suites/latency.h"
#include "bench/suites/latency_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_latency_spsc_peers(Comparisons& comparisons) {
  for_each_latency_row(comparisons, []<typename T>(const auto& registry) {
    add_spsc_latency_peers<T>(registry);
  });
}

}  // namespace acqrel::bench
