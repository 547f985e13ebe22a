// The rows of the latency suite, each with one producer and one consumer.

#ifndef ACQREL_BENCH_SUITES_LATENCY_H_
#define ACQREL_BENCH_SUITES_LATENCY_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>

#include "bench/suites/registry.h"
#include "bench/workloads/bursts.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {

template <typename T>
void for_each_latency_row_of(Comparisons& comparisons, auto visit) {
  const auto row = [&](const std::string& name,
                       const std::vector<Metric>& metrics, auto workload) {
    visit.template operator()<T>(Registry{
        find_or_add(comparisons, {"latency/" + name, metrics}), workload});
  };
  row("round_trip/" + size_label<T>(), {kRoundTrip},
      []<typename C>(const Trial& trial) { return round_trip<C>(trial); });
  for (const std::size_t items : {1U, 4U, 16U, 100U}) {
    row("burst/" + std::to_string(items) + "/" + size_label<T>(),
        {{"last", "ns", false},
         {"producer", "ns, with a reading of the clock", false, false}},
        [items]<typename C>(const Trial& trial) {
          const BurstTimes times = run_bursts<C>(trial, items);
          return Sample{spread_of(times.until_last).median,
                        spread_of(times.sending).median};
        });
  }
  if constexpr (std::is_same_v<T, std::uint64_t>) {
    for (const auto& [rate, nanoseconds] :
         {std::pair{"100k", 10'000}, {"1M", 1'000}, {"5M", 200}}) {
      row(std::string("one_way/") + rate, kPercentiles,
          [gap = std::chrono::nanoseconds(nanoseconds)]<typename C>(
              const Trial& trial) { return one_way<C>(trial, gap); });
    }
  }
}

// Calls visit<T>(registry) for every row.
void for_each_latency_row(Comparisons& comparisons, auto visit) {
  for_each_latency_row_of<Record<8>>(comparisons, visit);
  for_each_latency_row_of<Record<32>>(comparisons, visit);
  for_each_latency_row_of<Record<64>>(comparisons, visit);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_LATENCY_H_
