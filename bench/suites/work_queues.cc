// MpscQueue, SpmcQueue and MpmcQueue beside their peers.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/tbb.h"
#include "bench/peers/xenium.h"
#include "bench/suites/spsc_field.h"
#include "bench/suites/suites.h"
#include "bench/workloads/crowd.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {
namespace {

template <typename T, unsigned Capacity>
void enter_mpmc_queues(const auto& field) {
  enter<Blocking<MpmcQueue<T>>>(field, "acqrel", Kind::ours);
  enter_retrying<Moodycamel<T>>(field, "moodycamel", Kind::unordered_peer);
  // It is faster when it may grow, so it also runs without a bound.
  enter_retrying<Moodycamel<T, false, true>>(field, "moodycamel, growing",
                                             Kind::unordered_peer);
  enter<Moodycamel<T, true, true>>(field, "moodycamel blocking",
                                   Kind::unordered_peer);
  enter_atomic_queues<T, Capacity, false>(field);
  enter_polled<BoostQueue<T>>(field, "boost queue");
  enter_polled<CkRing<T, true, true>>(field, "ck_ring");
  enter_polled<XeniumVyukov<T>>(field, "xenium vyukov");
  enter<TbbBounded<T>>(field, "tbb", Kind::peer);
  enter<MutexQueue<T>>(field, "mutex", Kind::peer);
  enter_polled<LockedRing<T, SpinLock>>(field, "spin lock");
}

template <typename T>
Contest throughput(Crowd crowd, std::size_t cpus, double lead_one_to_one) {
  Contest contest{.name = "work/" + crowd.label() + "/" + size_label<T>(),
                  .metrics = {kItemRate},
                  .threads = crowd.threads()};
  const Field field{contest, crowd_workload(crowd), crowd.threads() > cpus};
  enter_mpmc_queues<T, kCapacity>(field);
  if (crowd.threads() == 2) {
    contest.targets = {{named("acqrel"), best(Kind::peer, Kind::unordered_peer),
                        lead_one_to_one}};
  } else if (crowd.receivers == 1) {
    enter<Blocking<MpscQueue<T>>>(field, "acqrel mpsc", Kind::ours);
    enter_polled<CkRing<T, true, false>>(field, "ck_ring mpsc");
    contest.targets = {{named("acqrel mpsc"), best(Kind::peer), 1}};
  } else if (crowd.senders == 1) {
    enter<Blocking<SpmcQueue<T>>>(field, "acqrel spmc", Kind::ours);
    enter_polled<CkRing<T, false, true>>(field, "ck_ring spmc");
    contest.targets = {{named("acqrel spmc"), best(Kind::peer), 1}};
  } else {
    contest.targets = {{named("acqrel"), best(Kind::peer), 1},
                       {named("acqrel"), named("mutex"), 3}};
  }
  return contest;
}

template <typename T>
Contest batches(Crowd crowd, std::size_t cpus) {
  Contest contest{
      .name = "work/batches/" + crowd.label() + "/" + size_label<T>(),
      .metrics = {kItemRate},
      .targets = {{named("acqrel"), best(Kind::unordered_peer), 1}},
      .threads = crowd.threads()};
  const Field field{contest, crowd_workload(crowd), crowd.threads() > cpus};
  enter<Batched<MpmcQueue<T>, 64>>(field, "acqrel", Kind::ours);
  enter_retrying<MoodycamelBulk<T, 64>>(field, "moodycamel",
                                        Kind::unordered_peer);
  enter_retrying<MoodycamelBulk<T, 64, true>>(field, "moodycamel, growing",
                                              Kind::unordered_peer);
  return contest;
}

Contest work_round_trips() {
  Contest contest{"work/round_trip", {kRoundTrip}};
  enter_mpmc_queues<std::uint64_t, kLatencyCapacity>(Field{
      contest,
      []<typename C>(const Trial& trial) { return round_trip<C>(trial); }});
  contest.targets = {
      {named("acqrel"), best(Kind::peer, Kind::unordered_peer), 1.1}};
  return contest;
}

Sample bytes_per_slot(const Trial&) {
  using Queue = MpmcQueue<Record<64>>;
  // The difference leaves out the header.
  return {(overhead_bytes<Queue>(1024) - overhead_bytes<Queue>(512)) / 512};
}

}  // namespace

void add_work_queues(Contests& contests, std::size_t cpus) {
  for (const Crowd crowd : crowds_for(cpus)) {
    contests.push_back(throughput<Record<8>>(crowd, cpus, 1.5));
    contests.push_back(throughput<Record<64>>(crowd, cpus, 3));
  }
  for (const Crowd crowd : {Crowd{1, 1}, Crowd{4, 4}}) {
    contests.push_back(batches<Record<8>>(crowd, cpus));
    contests.push_back(batches<Record<64>>(crowd, cpus));
  }
  contests.push_back(work_round_trips());
  contests.push_back({"work/memory",
                      {{"slot", "bytes beyond the element", false}},
                      {{"acqrel", Kind::ours, bytes_per_slot}},
                      {{named("acqrel"), {}, 8}}});
}

}  // namespace acqrel::bench
