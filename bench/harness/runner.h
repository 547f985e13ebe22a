// Runs contests under Google Benchmark.

#ifndef ACQREL_BENCH_HARNESS_RUNNER_H_
#define ACQREL_BENCH_HARNESS_RUNNER_H_

#include "bench/harness/contest.h"
#include "bench/harness/options.h"

namespace acqrel::bench {

// Drops the contestants that the filter does not match, and empty contests.
void apply_filter(const Options& options, Contests& contests);

// Fills in every contestant's rounds. Within a contest, each round runs every
// contestant once, so a change in the machine's state falls on all alike.
void run_contests(const Options& options, Contests& contests);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_RUNNER_H_
