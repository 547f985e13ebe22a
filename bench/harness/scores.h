// From rounds to medians, ratios and verdicts.

#ifndef ACQREL_BENCH_HARNESS_SCORES_H_
#define ACQREL_BENCH_HARNESS_SCORES_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

struct Spread {
  double median;
  double low;   // First quartile.
  double high;  // Third quartile.
};

// `values` must not be empty.
Spread spread_of(std::vector<double> values);

Spread score(const Candidate& candidate, std::size_t metric);

// The CPU time that goes with a figure, in the metric's cpu_unit, for each
// round that has one.
std::vector<double> cpu_times(const Comparison& comparison,
                              const Candidate& candidate, std::size_t metric);

struct Outcome {
  std::string subject;
  std::string reference;  // Empty for a bound on the value itself.
  Spread ratio;  // Taken within each round, so drift between rounds cancels.
  double bound;
  bool met;
};

// Nothing if a side of the target did not run.
std::optional<Outcome> evaluate(const Comparison& comparison,
                                const Target& target, std::size_t metric);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_SCORES_H_
