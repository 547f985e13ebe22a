// UnboundedQueue beside the peers that grow.

#include "acqrel/queue/unbounded_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/locked.h"
#include "bench/peers/tbb.h"
#include "bench/peers/xenium.h"
#include "bench/suites/field.h"
#include "bench/suites/suites.h"
#include "bench/workloads/crowd.h"
#include "bench/workloads/footprint.h"

namespace acqrel::bench {
namespace {

template <typename T>
struct DefaultSegments : UnboundedQueue<T> {
  explicit DefaultSegments(std::size_t /*capacity*/) {}
};

template <typename T>
Contest throughput(Crowd crowd, std::size_t cpus) {
  Contest contest{.name = "unbounded/" + crowd.label() + "/" + size_label<T>(),
                  .metrics = {kItemRate},
                  .targets = {{named("acqrel"),
                               best(Kind::peer, Kind::backed_off_peer), 1}},
                  .threads = crowd.threads()};
  const Field field{contest, crowd_workload(crowd), crowd.threads() > cpus};
  enter<Blocking<DefaultSegments<T>>>(field, "acqrel", Kind::ours);
  enter<Moodycamel<T, false, true>>(
      field, "moodycamel", Kind::unordered_peer,
      field.oversubscribed ? Retry::yield : Retry::pause);
  enter_polled<BoostQueue<T, true>>(field, "boost queue");
  enter_polled<TbbUnbounded<T>>(field, "tbb");
  enter_polled<XeniumMichaelScott<T>>(field, "xenium michael_scott");
  if constexpr (sizeof(T) == 8)
    enter_polled<XeniumRamalhete>(field, "xenium ramalhete");
  enter<MutexQueue<T, false>>(field, "mutex", Kind::peer);
  return contest;
}

// The heap that it holds with ten million items, and once they have gone.
Sample memory(const Trial&) {
  constexpr std::uint64_t kItems = 10'000'000;
  const double before = heap_bytes();
  UnboundedQueue<std::uint64_t> queue;
  auto out = queue.producer();
  for (std::uint64_t item = 0; item < kItems; ++item) out.push(item);
  const double full = heap_bytes() - before;
  for (auto in = queue.consumer(); in.try_pop();) {
  }
  return {full / (kItems * 8), (heap_bytes() - before) / 65536};
}

}  // namespace

void add_unbounded(Contests& contests, std::size_t cpus) {
  for (const Crowd crowd : {Crowd{1, 1}, Crowd{4, 4}, Crowd{16, 16}}) {
    contests.push_back(throughput<Record<8>>(crowd, cpus));
    contests.push_back(throughput<Record<64>>(crowd, cpus));
  }
  contests.push_back({"unbounded/memory",
                      {{"full", "times the live items", false},
                       {"drained", "segments", false}},
                      {{"acqrel", Kind::ours, memory}}});
}

}  // namespace acqrel::bench
