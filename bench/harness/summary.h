// The results on one screen: a line for each group of targets.

#ifndef ACQREL_BENCH_HARNESS_SUMMARY_H_
#define ACQREL_BENCH_HARNESS_SUMMARY_H_

#include <array>
#include <string>
#include <vector>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

struct Group {
  double mean() const;  // Geometric.
  bool is_met() const;

  std::string name;
  bool is_named;  // Otherwise it is the rest of a suite, and is only counted.
  bool higher_is_better;
  double bound;
  double mean_bound;
  int rows = 0;
  int met = 0;
  double sum_of_logs = 0;
  double worst = 0;
  std::string worst_row = {};
};

std::vector<Group> summarise(const Comparisons& comparisons);
void print_summary(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_SUMMARY_H_
