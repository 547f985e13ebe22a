// LockFreeQueue and LockFreeStack beside the other lock-free structures.

#include <latch>
#include <thread>

#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/mpmc_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/xenium.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/many_to_many.h"
#include "bench/workloads/pool.h"

namespace acqrel::bench {
namespace {

// For as long as it lives, one thread stands inside a push and holds a slot.
template <typename Queue>
class WithOneStopped : public Queue {
 public:
  explicit WithOneStopped(std::size_t capacity) : Queue(capacity) {
    stopped_.wait();
  }
  ~WithOneStopped() { resume_.count_down(); }

 private:
  struct Stops {
    // NOLINTNEXTLINE(google-explicit-constructor)
    operator typename Queue::value_type() const {
      queue->stopped_.count_down();
      queue->resume_.wait();
      return {};
    }
    WithOneStopped* queue;
  };

  std::latch stopped_{1};
  std::latch resume_{1};
  std::jthread thread_{[this] { this->producer().push(Stops{this}); }};
};

template <typename Queue>
void add_lock_free_of_ours(const auto& registry) {
  add<Blocking<Queue>>(registry, "acqrel", Kind::ours);
  add<Blocking<WithOneStopped<Queue>>>(registry, "acqrel, one stopped",
                                       Kind::ours);
  registry.comparison.targets.push_back({named("acqrel, one stopped"),
                                         named("acqrel"), 0.9,
                                         "lock-free, one thread stopped"});
}

template <typename T>
Comparison lock_free_queues(ThreadCount thread_count, std::size_t cpus) {
  Comparison comparison{
      .name = "lock_free/queue/" + thread_count.label() + "/" + size_label<T>(),
      .metrics = kManyToMany,
      .targets = {{named("acqrel"), best_of("boost"), 3,
                   "LockFreeQueue, Boost"},
                  {named("acqrel"), best_of("xenium"), 1,
                   "LockFreeQueue, xenium"}},
      .threads = thread_count.threads()};
  const Registry registry{comparison, many_to_many(thread_count),
                          thread_count.threads() > cpus};
  add_lock_free_of_ours<LockFreeQueue<T>>(registry);
  add<Blocking<MpmcQueue<T>>>(registry, "MpmcQueue", Kind::baseline);
  add_polled<BoostQueue<T>>(registry, "boost queue");
  add_polled<BoostQueue<T, true>>(registry, "boost queue, growing");
  add_polled<XeniumMichaelScott<T>>(registry, "xenium michael_scott");
  if constexpr (sizeof(T) == 8)
    add_polled<XeniumRamalhete>(registry, "xenium ramalhete");
  return comparison;
}

template <typename T>
Comparison lock_free_stacks(std::size_t threads) {
  Comparison comparison{.name = "lock_free/stack/" + std::to_string(threads) +
                                "/" + size_label<T>(),
                        .metrics = {kItemRate},
                        .targets = {{named("acqrel"), best_of("boost"), 1.5,
                                     "LockFreeStack, Boost"},
                                    {named("acqrel"), best_of("ck_stack"), 1,
                                     "LockFreeStack, ck_stack"}},
                        .threads = threads};
  // No call finds the pool empty or full, so the peers have nothing to retry.
  const Registry registry{comparison,
                          [threads]<typename C>(const Trial& trial) {
                            return pool<C>(trial, threads);
                          }};
  add_lock_free_of_ours<LockFreeStack<T>>(registry);
  add<Wrapped<Polled, BoostStack<T>>>(registry, "boost stack", Kind::peer);
  add<Wrapped<Polled, BoostStack<T, true>>>(registry, "boost stack, growing",
                                            Kind::peer);
  add<Wrapped<Polled, CkStack<T>>>(registry, "ck_stack", Kind::peer);
  if constexpr (sizeof(T) == 8)
    add<Wrapped<Polled, CkIntrusiveStack>>(registry, "ck_stack, intrusive",
                                           Kind::peer);
  return comparison;
}

}  // namespace

void add_lock_free(Comparisons& comparisons, std::size_t cpus) {
  for (const std::size_t side : {1U, 4U}) {
    comparisons.push_back(lock_free_queues<Record<8>>({side, side}, cpus));
    comparisons.push_back(lock_free_queues<Record<64>>({side, side}, cpus));
  }
  for (const std::size_t threads : {1U, 2U, 8U}) {
    comparisons.push_back(lock_free_stacks<Record<8>>(threads));
    comparisons.push_back(lock_free_stacks<Record<64>>(threads));
  }
}

}  // namespace acqrel::bench
