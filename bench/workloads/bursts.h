// A stream that is mostly idle: how soon a burst is through, and what one call
// costs its producer.

#ifndef ACQREL_BENCH_WORKLOADS_BURSTS_H_
#define ACQREL_BENCH_WORKLOADS_BURSTS_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <memory>
#include <vector>

#include "bench/harness/scores.h"
#include "bench/harness/threads.h"
#include "bench/workloads/latency.h"
#include "bench/workloads/record.h"

namespace acqrel::bench {

struct BurstTimes {
  std::vector<double> sending;  // Nanoseconds in the producer, for each burst.
  std::vector<double> until_last;  // From its start until its last item came.
};

// The gap lets the consumer catch up, and is too short for it to fall asleep.
template <typename Channel>
BurstTimes run_bursts(const Trial& trial, std::size_t items) {
  using T = typename Channel::value_type;
  const auto gap = std::chrono::nanoseconds(10'000 + 150 * items);
  const auto channel = std::make_unique<Channel>(kLatencyCapacity);
  const auto bursts = static_cast<std::size_t>(trial.duration / gap) + 1;
  std::vector<Clock::time_point> began(bursts), sent(bursts), came(bursts);
  run_threads(trial, 2, [&](std::size_t id) {
    std::uint64_t number = 0;
    if (id == 0) {
      auto send = [&number,
                   one = channel->sender()](std::size_t count) mutable {
        for (T item; count != 0; --count) fill(item, ++number), one(item);
      };
      send(kLatencyCapacity);
      auto due = Clock::now();
      for (std::size_t burst = 0; burst < bursts; ++burst) {
        for (due += gap; (began[burst] = Clock::now()) < due;) {
        }
        send(items);
        sent[burst] = Clock::now();
        due = began[burst];
      }
    } else {
      auto receive = [&number,
                      one = channel->receiver()](std::size_t count) mutable {
        std::uint64_t errors = 0;
        for (; count != 0; --count)
          one([&](const T& item) { errors |= errors_in(item, ++number); });
        if (errors != 0) fail("a burst delivered wrong data");
      };
      receive(kLatencyCapacity);
      for (Clock::time_point& last : came) receive(items), last = Clock::now();
    }
  });
  BurstTimes times;
  for (std::size_t burst = 0; burst < bursts; ++burst) {
    times.sending.push_back(1e9 * seconds_between(began[burst], sent[burst]));
    times.until_last.push_back(1e9 *
                               seconds_between(began[burst], came[burst]));
  }
  return times;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_BURSTS_H_
