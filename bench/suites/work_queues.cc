// MpscQueue, SpmcQueue and MpmcQueue beside their peers.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "bench/peers/ck.h"
#include "bench/suites/suites.h"
#include "bench/suites/work_peers.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/many_to_many.h"

namespace acqrel::bench {
namespace {

template <typename T>
Comparison work_throughput(ThreadCount thread_count, std::size_t cpus) {
  Comparison comparison{
      .name = "work/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = kManyToMany,
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add<Blocking<MpmcQueue<T>>>(registry, "acqrel", Kind::ours);
  if (!registry.oversubscribed)  // It does not yield as it waits.
    add<Trying<MpmcQueue<T>>>(registry, "acqrel try", Kind::ours);
  add_unordered_work_peers<T>(registry);
  add_ordered_work_peers<T>(registry);
  const Pick fifo_peer = best(Kind::peer, Kind::backed_off_peer);
  constexpr const char* kMany = "more threads, best FIFO peer";
  if (thread_count.threads() == 2) {
    comparison.targets = {{named("acqrel"), best_peer(), 1, "MPMC, 1x1"}};
  } else if (thread_count.receivers == 1) {
    add<Blocking<MpscQueue<T>>>(registry, "acqrel mpsc", Kind::ours);
    add_polled<CkRing<T, true, false>>(registry, "ck_ring mpsc");
    comparison.targets = {{named("acqrel mpsc"), fifo_peer, 1, kMany}};
  } else if (thread_count.senders == 1) {
    add<Blocking<SpmcQueue<T>>>(registry, "acqrel spmc", Kind::ours);
    add_polled<CkRing<T, false, true>>(registry, "ck_ring spmc");
    comparison.targets = {{named("acqrel spmc"), fifo_peer, 1, kMany}};
  } else {
    comparison.targets = {{named("acqrel"), fifo_peer, 1, kMany},
                          {named("acqrel"), named("mutex"), 3}};
  }
  return comparison;
}

Sample bytes_per_slot(const Trial&) {
  using Queue = MpmcQueue<Record<64>>;
  // The difference leaves out the header.
  return {(overhead_bytes<Queue>(8192) - overhead_bytes<Queue>(4096)) / 4096};
}

}  // namespace

void add_work_queues(Comparisons& comparisons, std::size_t cpus) {
  for (const ThreadCount thread_count : thread_counts_for(cpus)) {
    comparisons.push_back(work_throughput<Record<8>>(thread_count, cpus));
    comparisons.push_back(work_throughput<Record<64>>(thread_count, cpus));
  }
  comparisons.push_back({"work/memory",
                         {{"slot", "bytes beyond the element", false}},
                         {{"acqrel", Kind::ours, bytes_per_slot}},
                         {{named("acqrel"), {}, 8}}});
}

}  // namespace acqrel::bench
