// Throughput from several threads to several others. Receivers check every
// word, each sender's order, and in the end that all arrived once.

#ifndef ACQREL_BENCH_WORKLOADS_MANY_TO_MANY_H_
#define ACQREL_BENCH_WORKLOADS_MANY_TO_MANY_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "bench/harness/owners.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

struct ThreadCount {
  std::size_t senders;
  std::size_t receivers;

  std::size_t threads() const { return senders + receivers; }
  std::string label() const {
    return std::to_string(senders) + "x" + std::to_string(receivers);
  }
};

// The usual five, and then even splits of a larger host.
inline std::vector<ThreadCount> thread_counts_for(std::size_t cpus) {
  std::vector<ThreadCount> counts{{1, 1}, {4, 1}, {1, 4}, {4, 4}, {16, 16}};
  for (std::size_t side = 2; 2 * side <= cpus; side *= 2) {
    if (side != 4 && side != 16) counts.push_back({side, side});
  }
  return counts;
}

// Fairness is the slowest thread's count over the fastest's, on the side where
// that is lower.
inline const std::vector<Metric> kManyToMany{
    kItemRate, {"fairness", "share", true, false}};

template <typename Channel>
class ManyToMany {
  using T = typename Channel::value_type;
  static constexpr bool kMayReorder =
      requires { requires Channel::kReordersLaps; };
  static constexpr bool kBatched = requires { Channel::kBatch; };

 public:
  explicit ManyToMany(ThreadCount thread_count) : thread_count_(thread_count) {
    auto send = channel_.sender();
    auto receive = channel_.receiver();
    for (std::size_t i = 0; i < kCapacity; ++i) {  // Maps the pages.
      send_one(send, kQuit);
      receive([](const T&) {});
    }
  }

  Sample run(const Trial& trial) {
    // Threads that take turns need many time slices.
    const auto duration =
        trial.duration * (thread_count_.threads() > trial.cpus.size() ? 12 : 1);
    std::jthread timer([&] {
      started_.wait(false);
      std::this_thread::sleep_for(duration);
      stop_ = true;  // Also ends a run that has collapsed.
    });
    run_threads(trial, thread_count_.threads(), [&](std::size_t id) {
      if (!started_.exchange(true)) {
        start_ = Clock::now();
        started_.notify_one();
      }
      counts_[id] = id < thread_count_.senders ? send_all(id) : receive_all();
    });
    if (fault_ != nullptr) throw WrongData{fault_};
    if (balance_ != 0) throw WrongData{"items were lost or repeated"};
    return {
        static_cast<double>(items_) / seconds_between(start_, end_) / 1e6,
        std::min(fairness(std::span(counts_).first(thread_count_.senders)),
                 fairness(std::span(counts_).last(thread_count_.receivers)))};
  }

 private:
  // A number is a count times kSenders, plus the sender. Count 0 is a signal.
  static constexpr std::uint64_t kSenders = 1024;
  static constexpr std::uint64_t kLast = 1;
  static constexpr std::uint64_t kQuit = 2;

  static double fairness(std::span<const std::uint64_t> counts) {
    const auto [least, most] = std::ranges::minmax(counts);
    return most == 0 ? 1
                     : static_cast<double>(least) / static_cast<double>(most);
  }

  static void send_one(auto& send, std::uint64_t number) {
    T item;
    fill(item, number);
    if constexpr (kBatched) {
      send(std::span<const T>(&item, 1));
    } else {
      send(item);
    }
  }

  [[gnu::flatten]] std::uint64_t send_all(std::size_t id) {
    auto send = channel_.sender();
    std::uint64_t count = 0;
    while (!stop_.load(std::memory_order_relaxed)) {
      if constexpr (kBatched) {
        std::array<T, Channel::kBatch> items;
        for (T& item : items) fill(item, ++count * kSenders + id);
        send(items);
      } else {
        send_one(send, ++count * kSenders + id);
      }
    }
    send_one(send, kLast);
    items_ += count;
    balance_ += count * (count + 1) / 2 * kSenders + count * id;
    if (id != 0) return count;
    while (finished_senders_ < thread_count_.senders) std::this_thread::yield();
    for (std::size_t gone = 0; gone < thread_count_.receivers; ++gone) {
      send_one(send, kQuit);
      while (finished_receivers_ == gone) std::this_thread::yield();
    }
    return count;
  }

  [[gnu::flatten]] std::uint64_t receive_all() {
    std::uint64_t count = 0;
    auto receive = channel_.receiver();
    std::array<std::uint64_t, kSenders> latest{};
    std::uint64_t errors = 0;
    bool overtaken = false;
    std::uint64_t sum = 0;
    bool quit = false;
    while (!quit) {
      receive([&](const T& item) {
        const std::uint64_t number = number_of(item);
        errors |= errors_in(item, number);
        if (number >= kSenders) [[likely]] {
          overtaken |=
              std::exchange(latest[number % kSenders], number) >= number;
          sum += number;
          ++count;
        } else if (number == kQuit) {
          quit = true;
        } else if (++finished_senders_ == thread_count_.senders) {
          end_ = Clock::now();
        }
      });
    }
    if (errors != 0) fault_ = "an item arrived torn";
    if (overtaken && !kMayReorder) fault_ = "items arrived out of order";
    balance_ -= sum;
    ++finished_receivers_;
    return count;
  }

  Channel channel_{kCapacity};
  alignas(arch::kPadding) std::atomic<bool> stop_ = false;
  alignas(arch::kPadding) ThreadCount thread_count_;
  std::vector<std::uint64_t> counts_ =
      std::vector<std::uint64_t>(thread_count_.threads());
  std::atomic<bool> started_ = false;
  std::atomic<std::size_t> finished_senders_ = 0;
  std::atomic<std::size_t> finished_receivers_ = 0;
  std::atomic<std::uint64_t> items_ = 0;
  std::atomic<std::uint64_t> balance_ = 0;
  std::atomic<const char*> fault_ = nullptr;
  Clock::time_point start_;
  Clock::time_point end_;
};

// A workload for a Registry.
inline auto many_to_many(ThreadCount thread_count) {
  return [thread_count]<typename Channel>(const Trial& trial) {
    return OnHeap<ManyToMany<Channel>>(thread_count)->run(trial);
  };
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_MANY_TO_MANY_H_
