// A block a call: SpscQueue's bulk and in-place calls against bare memcpy.

#include "acqrel/queue/spsc_queue.h"
#include "bench/baselines.h"
#include "bench/suites/suites.h"
#include "bench/workloads/bulk.h"

namespace acqrel::bench {
namespace {

template <typename T>
Comparison blocks() {
  Comparison comparison{"spsc/bulk/" + size_label<T>(), {kByteRate}};
  for (const std::size_t kib : {4U, 32U}) {
    const auto add = [&](const std::string& name, Kind kind, auto workload) {
      comparison.candidates.push_back(
          {name + ", " + std::to_string(kib) + " KiB", kind,
           [=](const Trial& trial) { return workload(trial, kib * 1024); }});
    };
    add("acqrel bulk", Kind::ours, bulk<SpscQueue<T>, Copied>);
    add("acqrel in place", Kind::ours, bulk<SpscQueue<T>, InPlace>);
    add("memcpy", Kind::limit, bulk<BareRing<T>, Copied>);
    add("bare ring in place", Kind::baseline, bulk<BareRing<T>, InPlace>);
  }
  comparison.targets = {{best_of("acqrel bulk"), best(Kind::limit), 0.8},
                        {best_of("acqrel in place"), best(Kind::limit), 0.8}};
  return comparison;
}

}  // namespace

void add_spsc_bulk(Comparisons& comparisons) {
  comparisons.insert(
      comparisons.end(),
      {blocks<Record<8>>(), blocks<Record<64>>(), blocks<Record<256>>()});
}

}  // namespace acqrel::bench
