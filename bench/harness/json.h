// Saved results. docs/benchmarks.md describes the format.

#ifndef ACQREL_BENCH_HARNESS_JSON_H_
#define ACQREL_BENCH_HARNESS_JSON_H_

#include <string>

#include "bench/harness/comparison.h"
#include "bench/harness/options.h"

namespace acqrel::bench {

std::string to_json(const Options& options, const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_JSON_H_
