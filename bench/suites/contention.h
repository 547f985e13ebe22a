// The rows of the contention suite, in which one side's threads run in
// parallel.

#ifndef ACQREL_BENCH_SUITES_CONTENTION_H_
#define ACQREL_BENCH_SUITES_CONTENTION_H_

#include <cstddef>
#include <string>

#include "bench/suites/registry.h"
#include "bench/workloads/contention.h"

namespace acqrel::bench {

// The most that a FanInQueue of this suite allows.
inline constexpr std::size_t kMostContenders = 64;

// Calls visit<Pushes>(registry, contention) for every row.
void for_each_contention_row(Comparisons& comparisons, std::size_t cpus,
                             auto visit) {
  for (std::size_t threads = 2; threads <= std::min(cpus, kMostContenders);
       threads *= 2) {
    for (const bool times_calls : {false, true}) {
      const Contention contention{threads, times_calls};
      const auto row = [&](const std::string& side) -> Comparison& {
        return find_or_add(
            comparisons,
            {.name = "contention/" + side + "/" + std::to_string(threads) +
                     (times_calls ? "/work" : "/no_work"),
             .metrics = times_calls ? kContendedCalls : kContendedRate,
             .threads = threads});
      };
      visit.template operator()<true>(
          Registry{row("push"),
                   [contention]<typename C>(const Trial& trial) {
                     return contended_pushes<C>(trial, contention);
                   }},
          contention);
      visit.template operator()<false>(
          Registry{row("pop"),
                   [contention]<typename C>(const Trial& trial) {
                     return contended_pops<C>(trial, contention);
                   }},
          contention);
    }
  }
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_CONTENTION_H_
