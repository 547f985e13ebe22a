// Our queues in the contention suite, and the cost of a FanInQueue's idle
// lanes.

#include <vector>

#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/suites/contention.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

template <typename T>
struct AllLanes : FanInQueue<T> {
  explicit AllLanes(std::size_t capacity)
      : FanInQueue<T>(capacity, kMostContenders) {}
};

// Each lane but one has a producer that has been busy, and is now idle.
template <typename T>
struct OneBusyLane : AllLanes<T> {
  explicit OneBusyLane(std::size_t capacity) : AllLanes<T>(capacity) {
    auto in = this->consumer();
    while (idle.size() + 1 < kMostContenders) {
      idle.push_back(this->producer());
      for (int i = 0; i < 100; ++i) idle.back().push(T{});
      in.try_consume_all([](const T&) {});
    }
  }

  std::vector<typename FanInQueue<T>::Producer> idle;
};

template <typename T>
Comparison idle_lanes() {
  Comparison comparison{"contention/idle_lanes/" + size_label<T>(),
                        {kItemRate}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return stream<C>(trial);
                          }};
  add<Blocking<OneBusyLane<T>>>(registry, "acqrel fan-in", Kind::ours);
  add<Blocking<SpscQueue<T>>>(registry, "acqrel spsc", Kind::ours);
  comparison.targets = {{named("acqrel fan-in"), named("acqrel spsc"), 0.7,
                         "one busy lane of 64, an SpscQueue"}};
  return comparison;
}

std::vector<Target> contention_targets(Contention contention) {
  const bool is_p99 = contention.times_calls;
  const std::string what = is_p99 ? "contended p99, " : "contended rate, ";
  const auto against_atomic_queue = [&](const std::string& name) {
    return Target{named(name), best_of("AtomicQueue"), is_p99 ? 1.5 : 1,
                  what + "atomic_queue"};
  };
  return {against_atomic_queue("acqrel"),
          against_atomic_queue("acqrel mpsc"),
          {named("acqrel fan-in"), named("moodycamel"), is_p99 ? 1 : 1.5,
           what + "FanInQueue, moodycamel"}};
}

}  // namespace

void add_contention_ours(Comparisons& comparisons, std::size_t cpus) {
  using T = std::uint64_t;
  for_each_contention_row(
      comparisons, cpus,
      []<bool Pushes>(const auto& registry, Contention contention) {
        add<Blocking<MpmcQueue<T>>>(registry, "acqrel", Kind::ours);
        add<Blocking<LockFreeQueue<T>>>(registry, "acqrel lock-free",
                                        Kind::ours);
        if constexpr (Pushes) {
          add<Blocking<MpscQueue<T>>>(registry, "acqrel mpsc", Kind::ours);
          add<Blocking<AllLanes<T>>>(registry, "acqrel fan-in", Kind::ours);
        }
        registry.comparison.targets = contention_targets(contention);
      });
  comparisons.push_back(idle_lanes<Record<8>>());
  comparisons.push_back(idle_lanes<Record<64>>());
}

}  // namespace acqrel::bench
