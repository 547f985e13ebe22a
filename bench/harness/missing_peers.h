// The peers that a run had to do without.

#ifndef ACQREL_BENCH_HARNESS_MISSING_PEERS_H_
#define ACQREL_BENCH_HARNESS_MISSING_PEERS_H_

#include <string>
#include <vector>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// Those that are often the best peer, each as "name (package)".
std::vector<std::string> missing_strong_peers(const Comparisons& comparisons);

void print_missing_peers(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_MISSING_PEERS_H_
