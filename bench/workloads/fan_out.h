// Throughput from one thread, or a few, to several that each get, and check,
// every item.
//
// A fan has sender(), receiver(id), and perhaps help(), which a thread of its
// own runs until stop().

#ifndef ACQREL_BENCH_WORKLOADS_FAN_OUT_H_
#define ACQREL_BENCH_WORKLOADS_FAN_OUT_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "bench/harness/owners.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

// One channel for each receiver.
template <typename Channel>
class OneEach {
 public:
  using value_type = typename Channel::value_type;

  OneEach(std::size_t capacity, std::size_t receivers) {
    while (channels_.size() < receivers)
      channels_.push_back(std::make_unique<Channel>(capacity));
  }

  auto sender() {
    std::vector<decltype(channels_[0]->sender())> senders;
    senders.reserve(channels_.size());
    for (const auto& channel : channels_) senders.push_back(channel->sender());
    return [senders = std::move(senders)](const value_type& item) mutable {
      for (auto& send : senders) send(item);
    };
  }
  auto receiver(std::size_t id) { return channels_[id]->receiver(); }

 private:
  std::vector<std::unique_ptr<Channel>> channels_;
};

template <typename Fan>
struct Branch {
  using value_type = typename Fan::value_type;
  auto receiver() { return fan.receiver(id); }

  Fan& fan;
  std::size_t id;
};

// Items a second, each counted once. It is timed until the last receiver is
// done.
template <typename Fan>
Sample fan_out(const Trial& trial, std::size_t receivers) {
  constexpr bool kHelped = requires(Fan fan) { fan.help(); };
  const OnHeap<Fan> fan(kCapacity, receivers);
  Clock::time_point end;
  // Two laps: when the second has been sent, every receiver has mapped its
  // pages.
  constexpr std::uint64_t kWarmUp = 2 * kCapacity;
  StreamClock clock(
      {trial.cpus, trial.duration * (receivers < trial.cpus.size() ? 1 : 12)},
      kStride, kWarmUp, receivers);
  std::atomic<std::size_t> finished = 0;
  run_threads(trial, receivers + (kHelped ? 2 : 1), [&](std::size_t id) {
    if (id == 0) return send_stream(clock, *fan);
    if constexpr (kHelped) {
      if (id > receivers) return fan->help();
    }
    Branch<Fan> branch{*fan, id - 1};
    receive_stream(clock, branch);
    if (++finished != receivers) return;
    end = Clock::now();
    if constexpr (kHelped) fan->stop();
  });
  return {static_cast<double>(clock.total() - kWarmUp) /
          seconds_between(clock.sending_began(), end) / 1e6};
}

// The same from several senders, whose orders each receiver checks.
template <typename Fan>
Sample fan_out_from(const Trial& trial, std::size_t senders,
                    std::size_t receivers) {
  using T = typename Fan::value_type;
  const OnHeap<Fan> fan(kCapacity, receivers);
  std::atomic<std::uint64_t> total = 0;
  const auto start = Clock::now();
  const auto end = start + 12 * trial.duration;

  // A number is a count times 64, plus the sender. A sender's last is 0.
  const auto send_all = [&](std::size_t id) __attribute__((flatten)) {
    auto send = fan->sender();
    T item;
    std::uint64_t count = 0;
    while (++count % kStride != 0 || Clock::now() < end)
      fill(item, 64 * count + id), send(item);
    fill(item, 0), send(item);
    total += count - 1;
  };
  const auto receive_all = [&](std::size_t id) __attribute__((flatten)) {
    auto receive = fan->receiver(id);
    std::array<std::uint64_t, 64> counts{};
    std::uint64_t errors = 0;
    std::size_t sending = senders;
    while (sending != 0) {
      receive([&](const T& item) {
        const std::uint64_t number = number_of(item);
        if (number == 0) return void(--sending);
        errors |= errors_in(item, 64 * ++counts[number % 64] + number % 64);
      });
    }
    if (errors != 0) fail("a subscriber got wrong data");
  };
  run_threads(trial, senders + receivers, [&](std::size_t id) {
    id < senders ? send_all(id) : receive_all(id - senders);
  });
  return {static_cast<double>(total) / seconds_between(start, Clock::now()) /
          1e6};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_FAN_OUT_H_
