// UnboundedQueue beside the peers that grow.

#include "acqrel/queue/unbounded_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/locked.h"
#include "bench/peers/tbb.h"
#include "bench/peers/xenium.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/many_to_many.h"

namespace acqrel::bench {
namespace {

template <typename T>
struct DefaultSegments : UnboundedQueue<T> {
  explicit DefaultSegments(std::size_t /*capacity*/) {}
};

template <typename T>
Comparison throughput(ThreadCount thread_count, std::size_t cpus) {
  Comparison comparison{
      .name = "unbounded/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = kManyToMany,
      .targets = {{named("acqrel"), best_peer(), 1,
                   "unbounded, moodycamel included"}},
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add<Blocking<DefaultSegments<T>>>(registry, "acqrel", Kind::ours);
  add_retrying<Moodycamel<T, false, true>>(registry, "moodycamel",
                                           Kind::unordered_peer);
  add_polled<BoostQueue<T, true>>(registry, "boost queue");
  add_polled<TbbUnbounded<T>>(registry, "tbb");
  add_polled<XeniumMichaelScott<T>>(registry, "xenium michael_scott");
  if constexpr (sizeof(T) == 8)
    add_polled<XeniumRamalhete>(registry, "xenium ramalhete");
  add<MutexQueue<T, false>>(registry, "mutex", Kind::peer);
  return comparison;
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

void add_unbounded(Comparisons& comparisons, std::size_t cpus) {
  for (const ThreadCount thread_count :
       {ThreadCount{1, 1}, ThreadCount{4, 4}, ThreadCount{16, 16}}) {
    comparisons.push_back(throughput<Record<8>>(thread_count, cpus));
    comparisons.push_back(throughput<Record<64>>(thread_count, cpus));
  }
  comparisons.push_back({"unbounded/memory",
                         {{"full", "times the live items", false},
                          {"drained", "segments", false}},
                         {{"acqrel", Kind::ours, memory}}});
}

}  // namespace acqrel::bench
