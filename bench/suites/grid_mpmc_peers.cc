// The peers of MpscQueue and MpmcQueue in the grid.

#include "bench/peers/concurrentqueue.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/grid_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_grid_mpmc_peers(Comparisons& comparisons) {
  for_each_cell(comparisons, []<typename T>(const GridCell<T>& cell) {
    if (cell.structure == Structure::spsc) return;
    add_polled_peer<XeniumVyukov<T>>(cell, "xenium vyukov");
    add_polled_peer<MoodycamelPair<T>>(cell, "moodycamel");
    cell.template add<PeerEnds<TicketRing<T>>>("ticket ring", Kind::peer);
    if (cell.structure == Structure::mpsc) {
      add_c_peers<true, false>(cell);
    } else {
      add_c_peers<true, true>(cell);
    }
    add_sized_peers<false>(cell);
  });
}

}  // namespace acqrel::bench
