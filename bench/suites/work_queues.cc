// MpscQueue, SpmcQueue and MpmcQueue beside their peers.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/tbb.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/many_to_many.h"

namespace acqrel::bench {
namespace {

template <typename T, unsigned Capacity>
void add_mpmc_queues(const auto& registry) {
  add<Blocking<MpmcQueue<T>>>(registry, "acqrel", Kind::ours);
  add_retrying<Moodycamel<T>>(registry, "moodycamel", Kind::unordered_peer);
  // It is faster when it may grow, so it also runs without a bound.
  add_retrying<Moodycamel<T, false, true>>(registry, "moodycamel, growing",
                                           Kind::unordered_peer);
  add<Moodycamel<T, true, true>>(registry, "moodycamel blocking",
                                 Kind::unordered_peer);
  add_atomic_queues<T, Capacity, false>(registry);
  if (!registry.oversubscribed) {  // None of these yields as it waits.
    add<Trying<MpmcQueue<T>>>(registry, "acqrel try", Kind::ours);
    add<Polled<TicketRing<T>>>(registry, "ticket ring", Kind::peer);
    add_polled<RteRing<T, true, true>>(registry, "rte_ring");
  }
  add_polled<Iceoryx<T, Capacity, false>>(registry, "iceoryx");
  add_polled<BoostQueue<T>>(registry, "boost queue");
  add_polled<CkRing<T, true, true>>(registry, "ck_ring");
  add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
  add<TbbBounded<T>>(registry, "tbb", Kind::peer);
  add<MutexQueue<T>>(registry, "mutex", Kind::peer);
  add_polled<LockedRing<T, SpinLock>>(registry, "spin lock");
}

template <typename T>
Comparison work_throughput(ThreadCount thread_count, std::size_t cpus) {
  Comparison comparison{
      .name = "work/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = kManyToMany,
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add_mpmc_queues<T, kCapacity>(registry);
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
