// SpscQueue's wake-ups, and what it costs at rest.

#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {

namespace {

using std::chrono::microseconds;
using Word = std::uint64_t;

void add_sleeping_queues(const auto& registry) {
  add<Blocking<SpscQueue<Word>>>(registry, "acqrel", Kind::ours);
  add<Wrapped<Polled, BlockingReaderWriterQueue<Word>>>(
      registry, "BlockingReaderWriterQueue", Kind::peer);
  add<MutexQueue<Word>>(registry, "mutex and condition variable", Kind::peer);
}

Comparison on_one_cpu() {
  Comparison comparison{"spsc/round_trip/one_cpu", {kRoundTrip}};
  add_sleeping_queues(Registry{
      comparison, []<typename C>(const Trial& trial) {
        return round_trip<C>({{trial.cpus[0]}, trial.duration}, /*warm_up=*/64);
      }});
  comparison.targets = {
      {named("acqrel"), best_of("mutex"), 2, "round trip on one CPU, a mutex"}};
  return comparison;
}

Comparison wake_up() {
  Comparison comparison{"spsc/wake_up/10k", kPercentiles};
  comparison.metrics[2].has_targets = false;
  add_sleeping_queues(Registry{
      comparison, []<typename C>(const Trial& trial) {
        return one_way<C>({trial.cpus, 4 * trial.duration}, microseconds(100));
      }});
  comparison.targets = {
      {named("acqrel"), best_peer(), 1, "wake-up, best sleeping peer"}};
  return comparison;
}

}  // namespace

void add_spsc_at_rest(Comparisons& comparisons) {
  using Queue = SpscQueue<Word>;
  comparisons.insert(comparisons.end(),
                     {on_one_cpu(),
                      wake_up(),
                      {"spsc/idle",
                       {kIdleCpu},
                       {{"acqrel", Kind::ours, idle<Queue>}},
                       {{named("acqrel"), {}, 1}}},
                      {"spsc/memory",
                       {{"overhead", "KB beyond the slots", false}},
                       {{"acqrel", Kind::ours,
                         [](const Trial&) {
                           return Sample{overhead_bytes<Queue>(65536) / 1000};
                         }}},
                       {{named("acqrel"), {}, 2}}}});
}

}  // namespace acqrel::bench
