// From rounds to medians, ratios and verdicts.

#ifndef ACQREL_BENCH_HARNESS_SCORES_H_
#define ACQREL_BENCH_HARNESS_SCORES_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bench/harness/contest.h"

namespace acqrel::bench {

struct Spread {
  double median;
  double low;   // First quartile.
  double high;  // Third quartile.
};

// `values` must not be empty.
Spread spread_of(std::vector<double> values);

Spread score(const Contestant& contestant, std::size_t metric);

struct Verdict {
  std::string subject;
  std::string rival;  // Empty for a bound on the value itself.
  Spread ratio;  // Taken within each round, so drift between rounds cancels.
  double bound;
  bool met;
};

// Nothing if a side of the target did not run.
std::optional<Verdict> judge(const Contest& contest, const Target& target,
                             std::size_t metric);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_SCORES_H_
