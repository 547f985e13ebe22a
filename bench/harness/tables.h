// The results as text.

#ifndef ACQREL_BENCH_HARNESS_TABLES_H_
#define ACQREL_BENCH_HARNESS_TABLES_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// Every candidate's median and quartiles, best first.
void print_scores(const Comparisons& comparisons, std::size_t cpus);

// Every target, with its ratio and whether it is met.
void print_targets(const Comparisons& comparisons, std::size_t cpus);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_TABLES_H_
