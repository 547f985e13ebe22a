// Adding queues to the suite that measures what waiting costs. Its rows are in
// waiting_rows.cc.

#ifndef ACQREL_BENCH_SUITES_WAITING_H_
#define ACQREL_BENCH_SUITES_WAITING_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "bench/harness/comparison.h"
#include "bench/harness/owners.h"
#include "bench/suites/in_segment.h"
#include "bench/workloads/channel.h"
#include "bench/workloads/many_to_many.h"
#include "bench/workloads/waiter.h"

namespace acqrel::bench {

// It decides a queue's rows and targets.
enum class Role : std::uint8_t {
  default_policy,
  block_wait,
  earlier,
  mutex,
  peer
};

// Adds a queue to the rows for two threads.
void add_waiter(Comparisons& comparisons, const std::string& name, Role role,
                const Waiter& waiter);

// Adds a queue to the rows for more threads than cores.
void add_crowded(Comparisons& comparisons, const std::string& name, Role role,
                 Sample (*run)(const Trial&, ThreadCount));

template <typename Channel>
Sample crowded(const Trial& trial, ThreadCount count) {
  return OnHeap<ManyToMany<Channel>>(count)->run(trial);
}

// A broadcast queue whose one subscriber is there before the first push.
template <typename Queue>
class OneSubscriber {
 public:
  using value_type = typename Queue::value_type;

  explicit OneSubscriber(std::size_t capacity) : queue_(capacity, 1) {}

  auto producer() { return queue_.producer(); }
  auto consumer() { return std::move(subscriber_); }

 private:
  Queue queue_;
  typename Queue::Subscriber subscriber_ = queue_.subscribe();
};

// A channel whose consumer waits in a set, of which it is the only member.
template <typename Queue, typename Set>
class ThroughSet {
 public:
  using value_type = typename Queue::value_type;

  explicit ThroughSet(std::size_t capacity) : queue_(capacity) {
    set_.add(in_);
  }

  auto sender() {
    return [out = queue_.producer()](const value_type& item) mutable {
      out.push(item);
    };
  }

  auto receiver() {
    return [this](auto use) {
      set_.wait();
      use(in_.try_pop().value());
    };
  }

  auto timed_receiver(std::chrono::nanoseconds limit) {
    return [this, limit](value_type& item) {
      if (!set_.try_wait_for(limit)) return false;
      item = in_.try_pop().value();
      return true;
    };
  }

 private:
  alignas(arch::kPadding) Queue queue_;
  alignas(arch::kPadding) typename Queue::Consumer in_ = queue_.consumer();
  Set set_;
};

// Adds a release's queues under one policy, with `suffix` after their names.
template <typename Spsc, typename Mpmc, typename Broadcast, typename SharedSpsc>
void add_waiting_queues(Comparisons& comparisons, Role role,
                        const std::string& suffix = "") {
  add_waiter(comparisons, "SpscQueue" + suffix, role,
             waiter_of<Blocking<Spsc>>());
  add_waiter(comparisons, "MpmcQueue" + suffix, role,
             waiter_of<Blocking<Mpmc>>());
  add_waiter(comparisons, "BroadcastQueue" + suffix, role,
             waiter_of<Blocking<OneSubscriber<Broadcast>>>());
  add_waiter(
      comparisons, "Shared" + suffix, role,
      waiter_of<Blocking<InSegment<std::uint64_t, SharedSpsc>>>(run_processes));
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_WAITING_H_
