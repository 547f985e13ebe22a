// An earlier revision of our queues in the grid. For the length of a build,
// tools/run-bench --earlier puts its headers in bench/earlier/, renamed.

#if __has_include("bench/earlier/revision.h")

#include "bench/earlier/queue/mpmc_queue.h"
#include "bench/earlier/queue/mpsc_queue.h"
#include "bench/earlier/queue/spsc_queue.h"
#include "bench/earlier/revision.h"
#include "bench/suites/grid.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_grid_earlier(Comparisons& comparisons) {
  const std::string at = " at " ACQREL_BENCH_REVISION;
  for_each_cell(comparisons, [&]<typename T>(const GridCell<T>& cell) {
    add_release<acqrel_earlier::SpscQueue<T>, acqrel_earlier::MpscQueue<T>,
                acqrel_earlier::MpmcQueue<T>>(cell, Kind::baseline, at);
    cell.comparison.targets.push_back({named("acqrel"), named("acqrel" + at), 0,
                                       "grid, blocking, acqrel" + at, 1.25});
    cell.comparison.targets.push_back({named("acqrel try"),
                                       named("acqrel try" + at), 0,
                                       "grid, try_ loop, acqrel" + at, 1.25});
  });
}

}  // namespace acqrel::bench

#endif
