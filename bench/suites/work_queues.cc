// MpscQueue, SpmcQueue and MpmcQueue beside their peers.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/tbb.h"
#include "bench/peers/xenium.h"
#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"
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
  add_polled<BoostQueue<T>>(registry, "boost queue");
  add_polled<CkRing<T, true, true>>(registry, "ck_ring");
  add_polled<XeniumVyukov<T>>(registry, "xenium vyukov");
  add<TbbBounded<T>>(registry, "tbb", Kind::peer);
  add<MutexQueue<T>>(registry, "mutex", Kind::peer);
  add_polled<LockedRing<T, SpinLock>>(registry, "spin lock");
}

template <typename T>
Comparison throughput(ThreadCount thread_count, std::size_t cpus,
                      double lead_one_to_one) {
  Comparison comparison{
      .name = "work/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = {kItemRate},
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add_mpmc_queues<T, kCapacity>(registry);
  if (thread_count.threads() == 2) {
    comparison.targets = {{named("acqrel"),
                           best(Kind::peer, Kind::unordered_peer),
                           lead_one_to_one}};
  } else if (thread_count.receivers == 1) {
    add<Blocking<MpscQueue<T>>>(registry, "acqrel mpsc", Kind::ours);
    add_polled<CkRing<T, true, false>>(registry, "ck_ring mpsc");
    comparison.targets = {{named("acqrel mpsc"), best(Kind::peer), 1}};
  } else if (thread_count.senders == 1) {
    add<Blocking<SpmcQueue<T>>>(registry, "acqrel spmc", Kind::ours);
    add_polled<CkRing<T, false, true>>(registry, "ck_ring spmc");
    comparison.targets = {{named("acqrel spmc"), best(Kind::peer), 1}};
  } else {
    comparison.targets = {{named("acqrel"), best(Kind::peer), 1},
                          {named("acqrel"), named("mutex"), 3}};
  }
  return comparison;
}

template <typename T>
Comparison batches(ThreadCount thread_count, std::size_t cpus) {
  Comparison comparison{
      .name = "work/batches/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = {kItemRate},
      .targets = {{named("acqrel"), best(Kind::unordered_peer), 1}},
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add<Batched<MpmcQueue<T>, 64>>(registry, "acqrel", Kind::ours);
  add_retrying<MoodycamelBulk<T, 64>>(registry, "moodycamel",
                                      Kind::unordered_peer);
  add_retrying<MoodycamelBulk<T, 64, true>>(registry, "moodycamel, growing",
                                            Kind::unordered_peer);
  return comparison;
}

Comparison work_round_trips() {
  Comparison comparison{"work/round_trip", {kRoundTrip}};
  add_mpmc_queues<std::uint64_t, kLatencyCapacity>(Registry{
      comparison,
      []<typename C>(const Trial& trial) { return round_trip<C>(trial); }});
  comparison.targets = {
      {named("acqrel"), best(Kind::peer, Kind::unordered_peer), 1.1}};
  return comparison;
}

Sample bytes_per_slot(const Trial&) {
  using Queue = MpmcQueue<Record<64>>;
  // The difference leaves out the header.
  return {(overhead_bytes<Queue>(1024) - overhead_bytes<Queue>(512)) / 512};
}

}  // namespace

void add_work_queues(Comparisons& comparisons, std::size_t cpus) {
  for (const ThreadCount thread_count : thread_counts_for(cpus)) {
    comparisons.push_back(throughput<Record<8>>(thread_count, cpus, 1.5));
    comparisons.push_back(throughput<Record<64>>(thread_count, cpus, 3));
  }
  for (const ThreadCount thread_count :
       {ThreadCount{1, 1}, ThreadCount{4, 4}}) {
    comparisons.push_back(batches<Record<8>>(thread_count, cpus));
    comparisons.push_back(batches<Record<64>>(thread_count, cpus));
  }
  comparisons.push_back(work_round_trips());
  comparisons.push_back({"work/memory",
                         {{"slot", "bytes beyond the element", false}},
                         {{"acqrel", Kind::ours, bytes_per_slot}},
                         {{named("acqrel"), {}, 8}}});
}

}  // namespace acqrel::bench
