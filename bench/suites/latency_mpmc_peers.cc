// The peers for many producers and consumers in the latency suite.

#include "bench/suites/latency.h"
#include "bench/suites/latency_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_latency_mpmc_peers(Comparisons& comparisons) {
  for_each_latency_row(comparisons, []<typename T>(const auto& registry) {
    add_mpmc_latency_peers<T>(registry);
  });
}

}  // namespace acqrel::bench
