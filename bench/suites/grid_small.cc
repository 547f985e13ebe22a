// The grid's small items. It is in two files so that they compile side by side.

#include "bench/suites/grid.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_grid_small(Comparisons& comparisons) {
  add_grid_of<Record<8>, /*IsTested=*/true>(comparisons, "8B");
  add_grid_of<Record<16>>(comparisons, "16B");
  add_grid_of<Record<32>>(comparisons, "32B");
}

}  // namespace acqrel::bench
