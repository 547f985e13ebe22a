// SpscQueue's latency, and what it costs at rest.

#include "bench/baselines.h"
#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {
namespace {

Comparison spsc_round_trips() {
  Comparison comparison{"spsc/round_trip", {kRoundTrip}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return round_trip<C>(trial);
                          }};
  add_spsc_queues<std::uint64_t, kLatencyCapacity>(registry);
  add<BareFlag>(registry, "two bare flags", Kind::limit);
  add<BareFlag>(registry, "two bare flags, pause", Kind::limit, Retry::pause);
  comparison.targets = {{named("acqrel"), best(Kind::peer), 1.05}};
  return comparison;
}

Comparison steady(const std::string& rate, std::chrono::nanoseconds gap,
                  bool has_target) {
  Comparison comparison{"spsc/one_way/" + rate, kPercentiles};
  add_spsc_queues<std::uint64_t, kLatencyCapacity>(
      Registry{comparison, [gap]<typename C>(const Trial& trial) {
                 return one_way<C>(trial, gap);
               }});
  if (has_target)
    comparison.targets = {{named("acqrel"), best(Kind::peer), 1.2}};
  return comparison;
}

}  // namespace

void add_spsc_latency(Comparisons& comparisons) {
  using Queue = SpscQueue<std::uint64_t>;
  using std::chrono::microseconds;
  comparisons.insert(comparisons.end(),
                     {spsc_round_trips(),
                      steady("10k", microseconds(100), false),
                      steady("100k", microseconds(10), true),
                      steady("1M", microseconds(1), true),
                      steady("5M", std::chrono::nanoseconds(200), false),
                      {"spsc/idle",
                       {kIdleCpu},
                       {{"acqrel", Kind::ours, idle<Queue>}},
                       {{named("acqrel"), {}, 1}}},
                      {"spsc/memory",
                       {{"overhead", "KB beyond the slots", false}},
                       {{"acqrel", Kind::ours,
                         [](const Trial&) {
                           return Sample{overhead_bytes<Queue>(1024) / 1000};
                         }}},
                       {{named("acqrel"), {}, 2}}}});
}

}  // namespace acqrel::bench
