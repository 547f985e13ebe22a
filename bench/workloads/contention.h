// True contention within one side. Threads that each have a CPU fill a ring
// that nobody reads meanwhile, or drain one that nobody fills.

#ifndef ACQREL_BENCH_WORKLOADS_CONTENTION_H_
#define ACQREL_BENCH_WORKLOADS_CONTENTION_H_

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <random>
#include <vector>

#include "bench/harness/owners.h"
#include "bench/harness/threads.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

inline const Metric kShare{
    "share", "the slowest thread's calls over the fastest's", true, false};
inline const std::vector<Metric> kContendedRate{{"rate", kItemRate.unit, true},
                                                kShare};
inline const std::vector<Metric> kContendedCalls{
    {"p50", "ns, with a reading of the clock", false, false},
    {"p99", "ns, with a reading of the clock", false},
    kShare};

struct Contention {
  std::size_t threads;
  bool times_calls;  // With about 100 ns of work between them.
};

// A trial is a series of laps, each of which ends when one thread has made its
// share of the calls. The first lap maps the pages, and is not counted.
class Laps {
 public:
  // Half of the ring, so that no peer's rounding makes it full.
  static constexpr std::size_t kItems = kCapacity / 2;

  Laps(const Trial& trial, Contention contention)
      : contention_(contention),
        left_(trial.duration),
        threads_(contention.threads) {}

  // Thread 0 calls before(), and after(the number of calls), while the others
  // wait.
  void run(std::size_t id, auto call, auto before, auto after) {
    for (bool counts = false; !is_over_; counts = true) {
      if (id == 0) before();
      meet();
      const auto start = Clock::now();
      make_calls(threads_[id], call);
      meet();
      if (id == 0) after(end_lap(counts, Clock::now() - start));
      meet();
    }
  }

  Sample result() const {
    const auto [slowest, fastest] =
        std::ranges::minmax_element(threads_, {}, &Thread::calls);
    const double share = static_cast<double>(slowest->calls) /
                         static_cast<double>(fastest->calls);
    std::vector<double> times;
    std::size_t calls = 0;
    for (const Thread& thread : threads_) {
      calls += thread.calls;
      times.insert(times.end(), thread.times.begin(), thread.times.end());
    }
    if (!contention_.times_calls)
      return {static_cast<double>(calls) / seconds_ / 1e6, share};
    std::ranges::sort(times);
    return {times[times.size() / 2], times[times.size() * 99 / 100], share};
  }

 private:
  struct alignas(arch::kPadding) Thread {
    std::vector<double> lap_times = std::vector<double>(kItems);
    std::size_t lap_calls = 0;
    std::vector<double> times;
    std::size_t calls = 0;
  };

  [[gnu::flatten]] void make_calls(Thread& own, auto& call) {
    const std::size_t quota = kItems / threads_.size();
    const auto goes_on = [&](std::size_t calls) {
      return calls != quota && !has_winner_.load(std::memory_order_relaxed);
    };
    std::size_t calls = 0;
    if (contention_.times_calls) {
      // The work varies, so that the threads do not fall into step.
      std::minstd_rand random(static_cast<unsigned>(&own - threads_.data()) +
                              1);
      for (auto start = Clock::now(); goes_on(calls); ++calls) {
        call();
        const auto end = Clock::now();
        own.lap_times[calls] = 1e9 * seconds_between(start, end);
        const auto due = end + std::chrono::nanoseconds(50 + random() % 64);
        while (start < due) start = Clock::now();
      }
    } else {
      for (; goes_on(calls); ++calls) call();
    }
    has_winner_ = true;
    own.lap_calls = calls;
  }

  std::size_t end_lap(bool counts, Clock::duration length) {
    std::size_t calls = 0;
    for (Thread& thread : threads_) {
      calls += thread.lap_calls;
      if (!counts) continue;
      thread.calls += thread.lap_calls;
      if (contention_.times_calls)
        std::copy_n(thread.lap_times.begin(), thread.lap_calls,
                    std::back_inserter(thread.times));
    }
    if (counts) {
      seconds_ += std::chrono::duration<double>(length).count();
      left_ -= length;
      is_over_ = left_.count() <= 0;
    }
    has_winner_ = false;
    return calls;
  }

  // A barrier that spins, so that all start together.
  void meet() {
    const std::size_t all =
        (arrivals_++ / threads_.size() + 1) * threads_.size();
    while (arrivals_ < all) arch::cpu_relax();
  }

  Contention contention_;
  std::chrono::nanoseconds left_;
  std::vector<Thread> threads_;
  double seconds_ = 0;
  bool is_over_ = false;
  alignas(arch::kPadding) std::atomic<bool> has_winner_ = false;
  alignas(arch::kPadding) std::atomic<std::size_t> arrivals_ = 0;
};

inline constexpr std::uint64_t kContendedItem = 7;

inline void check_contended(std::uint64_t item) {
  if (item != kContendedItem) fail("a contended queue delivered wrong data");
}

template <typename Channel>
Sample contended_pushes(const Trial& trial, Contention contention) {
  const OnHeap<Channel> channel(kCapacity);
  auto receive = channel->receiver();
  Laps laps(trial, contention);
  run_threads(trial, contention.threads, [&](std::size_t id) {
    laps.run(
        id, [send = channel->sender()]() mutable { send(kContendedItem); },
        [] {},
        [&](std::size_t pushed) {
          for (; pushed != 0; --pushed) receive(check_contended);
        });
  });
  return laps.result();
}

template <typename Channel>
Sample contended_pops(const Trial& trial, Contention contention) {
  const OnHeap<Channel> channel(kCapacity);
  auto send = channel->sender();
  std::size_t missing = Laps::kItems;
  Laps laps(trial, contention);
  run_threads(trial, contention.threads, [&](std::size_t id) {
    laps.run(
        id,
        [receive = channel->receiver()]() mutable {
          receive([](std::uint64_t item) { check_contended(item); });
        },
        [&] {
          for (; missing != 0; --missing) send(kContendedItem);
        },
        [&](std::size_t popped) { missing = popped; });
  });
  return laps.result();
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_CONTENTION_H_
