// The grid's large items, and those that own memory.

#include "bench/suites/grid.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_grid_large(Comparisons& comparisons) {
  add_grid_of<Record<64>>(comparisons, "64B");
  add_grid_of<Record<256>>(comparisons, "256B");
  add_grid_of<std::string>(comparisons, "string");
  add_grid_of<std::unique_ptr<std::uint64_t>, /*IsTested=*/true>(comparisons,
                                                                 "unique_ptr");
}

}  // namespace acqrel::bench
