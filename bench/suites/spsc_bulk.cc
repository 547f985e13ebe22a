// A block a call: SpscQueue's bulk and in-place calls against bare memcpy.

#include "acqrel/queue/spsc_queue.h"
#include "bench/baselines.h"
#include "bench/peers/boost.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/bulk.h"

namespace acqrel::bench {
namespace {

template <typename T>
Comparison blocks() {
  Comparison comparison{"spsc/bulk/" + size_label<T>(), {kByteRate}};
  for (const std::size_t kib : {4U, 32U}) {
    const auto add_one = [&](const std::string& name, Kind kind,
                             auto workload) {
      comparison.candidates.push_back(
          {name + ", " + std::to_string(kib) + " KiB", kind,
           [=](const Trial& trial) { return workload(trial, kib * 1024); }});
    };
    add_one("acqrel bulk", Kind::ours, bulk<SpscQueue<T>, Copied>);
    add_one("acqrel in place", Kind::ours, bulk<SpscQueue<T>, InPlace>);
    add_one("memcpy", Kind::baseline, bulk<BareRing<T>, Copied>);
    add_one("bare ring in place", Kind::baseline, bulk<BareRing<T>, InPlace>);
    add_retrying<BoostBulk<T>>(
        Registry{comparison,
                 [kib]<typename Queue>(const Trial& trial) {
                   return bulk<Queue, Copied>(trial, kib * 1024);
                 }},
        "boost spsc_queue, " + std::to_string(kib) + " KiB");
  }
  comparison.targets = {{best_of("acqrel bulk"), best_of("memcpy"), 0.8},
                        {best_of("acqrel in place"), best_of("memcpy"), 0.8},
                        {best_of("acqrel bulk"), best_peer(), 1}};
  return comparison;
}

}  // namespace

void add_spsc_bulk(Comparisons& comparisons) {
  comparisons.insert(
      comparisons.end(),
      {blocks<Record<8>>(), blocks<Record<64>>(), blocks<Record<256>>()});
}

}  // namespace acqrel::bench
