// A line for each figure of the latency suite.

#ifndef ACQREL_BENCH_HARNESS_LATENCY_TABLE_H_
#define ACQREL_BENCH_HARNESS_LATENCY_TABLE_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// The names of that suite's candidates.
inline constexpr const char* kLowLatency = "acqrel low latency";
inline constexpr const char* kSpsc = "acqrel";
inline constexpr const char* kMpmc = "acqrel mpmc";
inline constexpr const char* kMpmcPeer = "mpmc ";  // How each of them begins.
inline constexpr const char* kBareFlags = "two bare flags";

void print_latency(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_LATENCY_TABLE_H_
