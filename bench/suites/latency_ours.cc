// Our queues in the latency suite, with each row's targets.

#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/baselines.h"
#include "bench/harness/latency_table.h"
#include "bench/suites/latency.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

template <typename Queue>
void add_both_calls(const auto& registry, const std::string& name) {
  add<Blocking<Queue>>(registry, name, Kind::ours);
  add<Trying<Queue>>(registry, name + " try", Kind::ours);
}

std::vector<Target> latency_targets(bool is_paced) {
  std::vector<Target> targets;
  for (const auto& [suffix, calls] :
       {std::pair<std::string, std::string>{"", ", blocking"},
        {" try", ", try_ loop"}}) {
    if (is_paced) {
      targets.push_back({named(kLowLatency + suffix), best_peer(), 1,
                         "LowLatencyQueue, p50, p99" + calls});
      continue;
    }
    targets.push_back({named(kLowLatency + suffix), best_peer(), 1.1,
                       "latency, LowLatencyQueue" + calls, 0.8});
    targets.push_back({named(kSpsc + suffix), best_peer(), 1.4,
                       "latency, SpscQueue" + calls, 1});
    targets.push_back({named(kMpmc + suffix), best_of(kMpmcPeer), 1.5,
                       "latency, MpmcQueue" + calls, 1.05});
  }
  return targets;
}

}  // namespace

void add_latency_ours(Comparisons& comparisons) {
  for_each_latency_row(comparisons, []<typename T>(const auto& registry) {
    add_both_calls<LowLatencyQueue<T>>(registry, kLowLatency);
    add_both_calls<SpscQueue<T>>(registry, kSpsc);
    add_both_calls<MpmcQueue<T>>(registry, kMpmc);
    Comparison& row = registry.comparison;
    row.targets = latency_targets(row.name.starts_with("latency/one_way"));
    if (row.name.starts_with("latency/round_trip")) {
      const Registry bare{row, []<typename C>(const Trial& trial) {
                            return round_trip<C>(trial);
                          }};
      add<BareFlag>(bare, kBareFlags, Kind::baseline);
      add<BareFlag>(bare, kBareFlags + std::string(", pause"), Kind::baseline,
                    Retry::pause);
    }
  });
}

}  // namespace acqrel::bench
