// Our bulk and in-place calls, with their targets.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/suites/batches.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_batches_ours(Comparisons& comparisons, std::size_t cpus) {
  for_each_block(comparisons, []<typename T>(const BlockRow<T>& row) {
    add<SpscQueue<T>>(row.template registry<Copied>(),
                      "acqrel bulk" + row.label(), Kind::ours);
    add<SpscQueue<T>>(row.template registry<InPlace>(),
                      "acqrel in place" + row.label(), Kind::ours);
    row.comparison.targets = {
        {best_of("acqrel bulk"), best_of("memcpy"), 0.8},
        {best_of("acqrel in place"), best_of("memcpy"), 0.8},
        {best_of("acqrel bulk"), best_peer(), 1, "SPSC bulk calls, Boost"}};
  });
  for_each_batch(comparisons, cpus, []<typename T>(const auto& registry) {
    add<Batched<MpmcQueue<T>, kItemsInBatch>>(registry, "acqrel", Kind::ours);
    registry.comparison.targets = {
        {named("acqrel"), best_peer(), 1, "batches of 64, moodycamel"}};
  });
}

}  // namespace acqrel::bench
