// Our queues in the grid, with each cell's targets and its ceiling.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/suites/grid.h"
#include "bench/suites/suites.h"
#include "bench/workloads/no_queue.h"

namespace acqrel::bench {

void add_grid_ours(Comparisons& comparisons) {
  const std::vector<Target> targets{
      {named("acqrel"), best_peer(), 0.85,
       "grid, blocking, best of all variants", 1.3},
      {named("acqrel try"), best_peer(), 0.85,
       "grid, try_ loop, best of all variants", 1.3},
      {named("acqrel"), best(Kind::peer), 0.8,
       "grid, blocking, best spinning peer", 1.6},
      {named("acqrel try"), best(Kind::peer), 0.8,
       "grid, try_ loop, best spinning peer", 1.6}};
  for_each_cell(comparisons, [&]<typename T>(const GridCell<T>& cell) {
    add_release<SpscQueue<T>, MpscQueue<T>, MpmcQueue<T>>(cell, Kind::ours);
    cell.template add<NoQueue<T>>(kCeiling, Kind::baseline);
    cell.comparison.targets = targets;
  });
}

}  // namespace acqrel::bench
