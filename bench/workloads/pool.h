// A free list: each thread takes an item, checks it and gives it back. In the
// end each item must be there once.

#ifndef ACQREL_BENCH_WORKLOADS_POOL_H_
#define ACQREL_BENCH_WORKLOADS_POOL_H_

#include <atomic>
#include <cstdint>
#include <set>

#include "bench/harness/owners.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

template <typename Channel>
Sample pool(const Trial& trial, std::size_t threads) {
  using T = typename Channel::value_type;
  constexpr std::uint64_t kItems = 256;
  const OnHeap<Channel> channel(2 * kItems);
  for (std::uint64_t number = 1; number <= kItems; ++number) {
    T item;
    fill(item, number);
    channel->sender()(item);
  }

  std::atomic<std::uint64_t> total = 0;
  const auto start = Clock::now();
  const auto end =
      start + trial.duration * (threads > trial.cpus.size() ? 12 : 1);
  run_threads(trial, threads, [&](std::size_t) __attribute__((flatten)) {
    auto give = channel->sender();
    auto take = channel->receiver();
    std::uint64_t count = 0;
    std::uint64_t errors = 0;
    while (++count % 1024 != 0 || Clock::now() < end) {
      take([&](const T& item) {
        errors |= errors_in(item, number_of(item)), give(item);
      });
    }
    if (errors != 0) fail("an item of a pool was torn");
    total += count - 1;
  });
  const double seconds = seconds_between(start, Clock::now());

  std::set<std::uint64_t> left;
  for (std::uint64_t count = 0; count < kItems; ++count)
    channel->receiver()([&](const T& item) { left.insert(number_of(item)); });
  if (left.size() != kItems) throw WrongData{"items were repeated"};
  return {static_cast<double>(total) / seconds / 1e6};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_POOL_H_
