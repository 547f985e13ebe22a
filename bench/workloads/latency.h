// Latency: a round trip, and one way under a steady load.

#ifndef ACQREL_BENCH_WORKLOADS_LATENCY_H_
#define ACQREL_BENCH_WORKLOADS_LATENCY_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>
#include <vector>

#include "bench/harness/owners.h"
#include "bench/harness/threads.h"
#include "bench/workloads/record.h"

namespace acqrel::bench {

inline const Metric kRoundTrip{"round trip", "ns", false};
inline const std::vector<Metric> kPercentiles{
    {"p50", "ns", false}, {"p90", "ns", false, false}, {"p99", "ns", false}};

// Small enough for the warm-up to take a lap.
inline constexpr std::size_t kLatencyCapacity = 4096;

inline constexpr std::uint64_t kLastPing =
    std::numeric_limits<std::uint32_t>::max();

// The ends of a channel of any record, for sending and receiving its number.
template <typename Channel>
auto number_sender(Channel& channel) {
  return [send = channel.sender()](std::uint64_t number) mutable {
    typename Channel::value_type item;
    fill(item, number);
    send(item);
  };
}
auto number_receiver(auto& channel) {
  return [receive = channel.receiver()](auto use) mutable {
    receive([&](const auto& item) {
      if (errors_in(item, number_of(item)) != 0) fail("an item came torn");
      use(number_of(item));
    });
  };
}

template <typename Send, typename Receive>
[[gnu::flatten]] void echo(Send send, Receive receive) {
  for (std::uint64_t number = 0; number != kLastPing;) {
    receive([&](std::uint64_t item) { number = item; });
    send(number);
  }
}

// Returns the mean nanoseconds of a round trip.
template <typename Send, typename Receive>
[[gnu::flatten]] double ping(const Trial& trial, std::uint64_t warm_up,
                             Send send, Receive receive) {
  const auto bounce = [&](std::uint64_t number) {
    send(number);
    receive([&](std::uint64_t item) {
      if (item != number) fail("a round trip came back with wrong data");
    });
  };
  std::uint64_t number = 0;
  while (number < warm_up) bounce(++number);
  const auto start = Clock::now();
  auto now = start;
  for (; now - start < trial.duration; now = Clock::now()) {
    for (int i = 0; i < 256; ++i) bounce(++number % kLastPing);
  }
  bounce(kLastPing);
  return seconds_between(start, now) * 1e9 /
         static_cast<double>(number - warm_up);
}

// One item in flight, out through one channel and back through another.
template <typename Channel, Launcher Launch = run_threads>
Sample round_trip(const Trial& trial,
                  std::uint64_t warm_up = kLatencyCapacity) {
  const OnHeap<Channel> there(kLatencyCapacity);
  const OnHeap<Channel> back(kLatencyCapacity);
  double nanoseconds = 0;
  Launch(trial, 2, [&](std::size_t id) {
    if (id == 1) {
      nanoseconds =
          ping(trial, warm_up, number_sender(*there), number_receiver(*back));
    } else {
      echo(number_sender(*back), number_receiver(*there));
    }
  });
  return {nanoseconds};
}

// Each item is timed from when it was due, not from when it left, so a sender
// that is held up cannot hide the delay.
template <typename Channel>
Sample one_way(const Trial& trial, std::chrono::nanoseconds gap) {
  const OnHeap<Channel> channel(kLatencyCapacity);
  // The consumer has this long to catch up, and to settle into the pace.
  const auto untimed = std::chrono::milliseconds(1) / gap;
  std::vector<Clock::duration> delays(
      static_cast<std::size_t>(untimed + trial.duration / gap) + 1);
  Clock::time_point start;
  const auto due = [&](std::size_t item) {
    return start + gap * static_cast<std::int64_t>(item);
  };
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) {
      auto send = channel->sender();
      for (std::size_t item = 0; item < kLatencyCapacity; ++item)
        send(kLastPing);
      start = Clock::now();
      for (std::size_t item = 0; item < delays.size(); ++item) {
        for (const auto when = due(item); Clock::now() < when;) {
        }
        send(item + 1);
      }
    } else {
      auto receive = channel->receiver();
      for (std::size_t item = 0; item < kLatencyCapacity; ++item)
        receive([](std::uint64_t) {});
      for (std::size_t item = 0; item < delays.size(); ++item) {
        receive([&](std::uint64_t number) {
          if (number != item + 1) fail("a paced stream delivered wrong data");
        });
        delays[item] = Clock::now().time_since_epoch();
      }
    }
  });
  for (std::size_t item = 0; item < delays.size(); ++item)
    delays[item] -= due(item).time_since_epoch();
  delays.erase(delays.begin(), delays.begin() + untimed);
  std::ranges::sort(delays);
  const auto percentile = [&](std::size_t percent) {
    return std::chrono::duration<double, std::nano>(
               delays[delays.size() * percent / 100])
        .count();
  };
  return {percentile(50), percentile(90), percentile(99)};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_LATENCY_H_
