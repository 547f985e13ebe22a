// Facts about the machine and the build, to be stated beside the figures.

#ifndef ACQREL_BENCH_HARNESS_HOST_H_
#define ACQREL_BENCH_HARNESS_HOST_H_

#include <string>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

std::string cpu_model();
std::string compiler();

// Such as "-O2 for grid, jobs; -O3 for spsc".
std::string flags(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_HOST_H_
