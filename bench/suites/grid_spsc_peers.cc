// The peers of SpscQueue in the grid.

#include "bench/peers/boost.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/grid_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_grid_spsc_peers(Comparisons& comparisons) {
  for_each_cell(comparisons, []<typename T>(const GridCell<T>& cell) {
    if (cell.structure != Structure::spsc) return;
    add_polled_peer<ReaderWriterQueue<T>>(cell, "readerwriterqueue");
    if constexpr (std::is_copy_constructible_v<T>)
      add_polled_peer<BoostSpsc<T>>(cell, "boost spsc_queue");
    add_c_peers<false, false>(cell);
    add_sized_peers<true>(cell);
  });
}

}  // namespace acqrel::bench
