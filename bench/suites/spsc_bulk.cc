// A block a call: SpscQueue's bulk and in-place calls against bare memcpy.

#include "acqrel/queue/spsc_queue.h"
#include "bench/limits.h"
#include "bench/suites/suites.h"
#include "bench/workloads/bulk.h"

namespace acqrel::bench {
namespace {

template <typename T>
Contest blocks() {
  Contest contest{"spsc/bulk/" + size_label<T>(), {kByteRate}};
  for (const std::size_t kib : {4U, 32U}) {
    const auto enter = [&](const std::string& name, Kind kind, auto workload) {
      contest.contestants.push_back(
          {name + ", " + std::to_string(kib) + " KiB", kind,
           [=](const Trial& trial) { return workload(trial, kib * 1024); }});
    };
    enter("acqrel bulk", Kind::ours, bulk<SpscQueue<T>, Copied>);
    enter("acqrel in place", Kind::ours, bulk<SpscQueue<T>, InPlace>);
    enter("memcpy", Kind::limit, bulk<BareRing<T>, Copied>);
    enter("bare ring in place", Kind::baseline, bulk<BareRing<T>, InPlace>);
  }
  contest.targets = {{best_of("acqrel bulk"), best(Kind::limit), 0.8},
                     {best_of("acqrel in place"), best(Kind::limit), 0.8}};
  return contest;
}

}  // namespace

void add_spsc_bulk(Contests& contests) {
  contests.insert(contests.end(), {blocks<Record<8>>(), blocks<Record<64>>(),
                                   blocks<Record<256>>()});
}

}  // namespace acqrel::bench
