// SpscQueue's latency, and what it costs at rest.

#include "bench/baselines.h"
#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/bursts.h"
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

Comparison spsc_round_trips() {
  Comparison comparison{"spsc/round_trip", {kRoundTrip}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return round_trip<C>(trial);
                          }};
  add_spsc_queues<Word, kLatencyCapacity, true>(registry);
  add<BareFlag>(registry, "two bare flags", Kind::baseline);
  add<BareFlag>(registry, "two bare flags, pause", Kind::baseline,
                Retry::pause);
  comparison.targets = {{named("acqrel"), best_peer(), 1.05, kRoundTrips},
                        {named("acqrel try"), best_peer(), 1.05, kRoundTrips}};
  return comparison;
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

auto every(std::chrono::nanoseconds gap) {
  return
      [gap]<typename C>(const Trial& trial) { return one_way<C>(trial, gap); };
}

Comparison steady(const std::string& rate, std::chrono::nanoseconds gap,
                  bool has_target = true) {
  Comparison comparison{"spsc/one_way/" + rate, kPercentiles};
  add_spsc_queues<Word, kLatencyCapacity, true>(
      Registry{comparison, every(gap)});
  if (has_target)
    comparison.targets = {{named("acqrel"), best_peer(), 1.25,
                           "p50 and p90, 100k to 5M a second"}};
  return comparison;
}

Comparison wake_up() {
  Comparison comparison{"spsc/wake_up/10k", kPercentiles};
  comparison.metrics[1].has_targets = false;
  add_sleeping_queues(Registry{
      comparison, []<typename C>(const Trial& trial) {
        return one_way<C>({trial.cpus, 4 * trial.duration}, microseconds(100));
      }});
  comparison.targets = {
      {named("acqrel"), best_peer(), 1, "wake-up, best sleeping peer"}};
  return comparison;
}

template <typename T>
Comparison bursts(std::size_t items) {
  Comparison comparison{
      "spsc/burst/" + std::to_string(items) + "/" + size_label<T>(),
      {{"last", "ns", false, items != 1},
       {"producer", "ns, with a reading of the clock", false, false}}};
  add_spsc_queues<T, kLatencyCapacity, true>(
      Registry{comparison, [items]<typename C>(const Trial& trial) {
                 const BurstTimes times = run_bursts<C>(trial, items);
                 return Sample{spread_of(times.until_last).median,
                               spread_of(times.sending).median};
               }});
  comparison.targets = {
      {named("acqrel"), best_peer(), 1.25, "last item of a burst"}};
  return comparison;
}

}  // namespace

void add_spsc_latency(Comparisons& comparisons) {
  using Queue = SpscQueue<Word>;
  comparisons.insert(comparisons.end(),
                     {spsc_round_trips(),
                      on_one_cpu(),
                      wake_up(),
                      steady("10k", microseconds(100), false),
                      steady("100k", microseconds(10)),
                      steady("1M", microseconds(1)),
                      steady("5M", std::chrono::nanoseconds(200)),
                      bursts<Word>(1),
                      bursts<Word>(16),
                      bursts<Word>(100),
                      bursts<Record<64>>(16),
                      bursts<Record<64>>(100),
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
