// The cells of the grid beside their ceilings.

#ifndef ACQREL_BENCH_HARNESS_CELLS_H_
#define ACQREL_BENCH_HARNESS_CELLS_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// A line for each cell: its ceiling, its best peer, and our rates and ratios.
void print_cells(const Comparisons& comparisons);

// How much room the ceilings leave for any queue to lead the best peer.
void print_room(const Comparisons& comparisons);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_CELLS_H_
