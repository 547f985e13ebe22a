// SpscQueue's latency, and what it costs at rest.

#include "bench/limits.h"
#include "bench/suites/spsc_field.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {
namespace {

Contest spsc_round_trips() {
  Contest contest{"spsc/round_trip", {kRoundTrip}};
  const Field field{contest, []<typename C>(const Trial& trial) {
                      return round_trip<C>(trial);
                    }};
  enter_spsc_queues<std::uint64_t, kLatencyCapacity>(field);
  enter<BareFlag>(field, "two bare flags", Kind::limit);
  enter<BareFlag>(field, "two bare flags, pause", Kind::limit, Retry::pause);
  contest.targets = {{named("acqrel"), best(Kind::peer), 1.05}};
  return contest;
}

Contest steady(const std::string& rate, std::chrono::nanoseconds gap,
               bool has_target) {
  Contest contest{"spsc/one_way/" + rate, kPercentiles};
  enter_spsc_queues<std::uint64_t, kLatencyCapacity>(
      Field{contest, [gap]<typename C>(const Trial& trial) {
              return one_way<C>(trial, gap);
            }});
  if (has_target) contest.targets = {{named("acqrel"), best(Kind::peer), 1.2}};
  return contest;
}

}  // namespace

void add_spsc_latency(Contests& contests) {
  using Queue = SpscQueue<std::uint64_t>;
  using std::chrono::microseconds;
  contests.insert(contests.end(),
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
