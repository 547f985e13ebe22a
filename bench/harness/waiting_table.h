// The suite "waiting" on one screen.

#ifndef ACQREL_BENCH_HARNESS_WAITING_TABLE_H_
#define ACQREL_BENCH_HARNESS_WAITING_TABLE_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

inline constexpr const char* kMutex = "mutex and condition variable";

// A line for each figure: the mutex's own, and each of ours over that.
void print_waiting(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_WAITING_TABLE_H_
