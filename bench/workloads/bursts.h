// A stream that is mostly idle: how soon a burst is through, and what one call
// costs its producer.

#ifndef ACQREL_BENCH_WORKLOADS_BURSTS_H_
#define ACQREL_BENCH_WORKLOADS_BURSTS_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <vector>

#include "bench/harness/owners.h"
#include "bench/harness/scores.h"
#include "bench/harness/threads.h"
#include "bench/workloads/latency.h"
#include "bench/workloads/record.h"

namespace acqrel::bench {

struct BurstTimes {
  std::vector<double> sending;  // Nanoseconds in the producer, for each burst.
  std::vector<double> until_last;  // From its start until its last item came.
};

struct BurstClock {
  std::chrono::nanoseconds gap;
  std::vector<Clock::time_point> began, sent, came;
};

template <typename Send>
[[gnu::flatten]] void send_bursts(Send send, std::size_t items,
                                  BurstClock& clock) {
  std::uint64_t number = 0;
  while (number < kLatencyCapacity) send(++number);
  auto due = Clock::now();
  for (std::size_t burst = 0; burst < clock.began.size(); ++burst) {
    const auto next = due + clock.gap;
    while (due < next) due = Clock::now();
    for (std::size_t left = items; left != 0; --left) send(++number);
    clock.sent[burst] = Clock::now();
    clock.began[burst] = due;
  }
}

template <typename Receive>
[[gnu::flatten]] void receive_bursts(Receive receive, std::size_t items,
                                     BurstClock& clock) {
  std::uint64_t number = 0;
  std::uint64_t errors = 0;
  const auto take = [&](std::size_t count) {
    for (; count != 0; --count)
      receive([&](const auto& item) { errors |= errors_in(item, ++number); });
  };
  take(kLatencyCapacity);
  for (Clock::time_point& last : clock.came) {
    take(items);
    last = Clock::now();
  }
  if (errors != 0) fail("a burst delivered wrong data");
}

// The gap lets the consumer catch up, and is too short for it to fall asleep.
template <typename Channel>
BurstTimes run_bursts(const Trial& trial, std::size_t items) {
  const auto gap = std::chrono::nanoseconds(10'000 + 150 * items);
  const OnHeap<Channel> channel(kLatencyCapacity);
  const auto bursts = static_cast<std::size_t>(trial.duration / gap) + 1;
  const std::vector<Clock::time_point> unset(bursts);
  BurstClock clock{gap, unset, unset, unset};
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) {
      send_bursts(number_sender(*channel), items, clock);
    } else {
      receive_bursts(channel->receiver(), items, clock);
    }
  });
  BurstTimes times;
  for (std::size_t burst = 0; burst < bursts; ++burst) {
    times.sending.push_back(
        1e9 * seconds_between(clock.began[burst], clock.sent[burst]));
    times.until_last.push_back(
        1e9 * seconds_between(clock.began[burst], clock.came[burst]));
  }
  return times;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_BURSTS_H_
