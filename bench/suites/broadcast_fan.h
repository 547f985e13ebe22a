// One of our broadcast queues, as a fan for fan_out().

#ifndef ACQREL_BENCH_SUITES_BROADCAST_FAN_H_
#define ACQREL_BENCH_SUITES_BROADCAST_FAN_H_

#include <cstddef>
#include <utility>
#include <vector>

#include "acqrel/queue/broadcast_queue.h"

namespace acqrel::bench {

template <typename T, typename Queue = BroadcastQueue<T>>
class Broadcast {
 public:
  using value_type = T;

  Broadcast(std::size_t capacity, std::size_t receivers)
      : queue_(capacity, receivers) {
    while (subscribers_.size() < receivers)
      subscribers_.push_back(queue_.subscribe());
  }

  auto sender() {
    return [out = queue_.producer()](const T& item) mutable { out.push(item); };
  }
  auto receiver(std::size_t id) {
    return [in = std::move(subscribers_[id])](auto use) mutable {
      use(*in.pop());
    };
  }

 protected:
  Queue queue_;
  std::vector<typename Queue::Subscriber> subscribers_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_BROADCAST_FAN_H_
