// The peers' bulk calls, and bare memcpy.

#include "bench/baselines.h"
#include "bench/peers/boost.h"
#include "bench/suites/batch_peers.h"
#include "bench/suites/batches.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_batches_peers(Comparisons& comparisons, std::size_t cpus) {
  for_each_block(comparisons, []<typename T>(const BlockRow<T>& row) {
    const auto copied = row.template registry<Copied>();
    add<BareRing<T>>(copied, "memcpy" + row.label(), Kind::baseline);
    add<BareRing<T>>(row.template registry<InPlace>(),
                     "bare ring in place" + row.label(), Kind::baseline);
    add_retrying<BoostBulk<T>>(copied, "boost spsc_queue" + row.label());
  });
  for_each_batch(comparisons, cpus, []<typename T>(const auto& registry) {
    add_batch_peers<T, kItemsInBatch>(registry);
  });
}

}  // namespace acqrel::bench
