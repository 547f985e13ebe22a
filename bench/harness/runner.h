// Runs comparisons under Google Benchmark.

#ifndef ACQREL_BENCH_HARNESS_RUNNER_H_
#define ACQREL_BENCH_HARNESS_RUNNER_H_

#include "bench/harness/comparison.h"
#include "bench/harness/options.h"

namespace acqrel::bench {

// Drops the candidates that the filter does not match, and empty comparisons.
void apply_filter(const Options& options, Comparisons& comparisons);

// Fills in every candidate's rounds. Within a comparison, each round runs every
// candidate once, so a change in the machine's state falls on all alike.
void run_comparisons(const Options& options, Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_RUNNER_H_
