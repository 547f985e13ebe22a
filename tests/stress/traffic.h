// Sends numbered items through a queue with a random mix of calls, and accounts
// for every one.

#ifndef ACQREL_TESTS_STRESS_TRAFFIC_H_
#define ACQREL_TESTS_STRESS_TRAFFIC_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <random>
#include <span>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/result.h"
#include "tests/support/items.h"
#include "tests/support/threads.h"

namespace acqrel::test {

using Item = Wide<9>;  // Wider than a cache line.

struct Traffic {
  std::size_t producers = 1;
  std::size_t consumers = 1;
  std::size_t capacity = 0;
  std::uint64_t items = 0;
  bool keeps_order = true;
};

// Sends first, first + step, and so on below `end`.
template <typename Producer>
void produce(Producer out, std::uint64_t first, std::uint64_t step,
             std::uint64_t end) {
  std::minstd_rand random(first + 1);
  for (std::uint64_t next = first; next < end;) {
    std::array<Item, 5> batch;
    const std::size_t count = std::min<std::uint64_t>(
        1 + random() % 5, (end - next + step - 1) / step);
    for (std::size_t i = 0; i < count; ++i) batch[i] = Item(next + i * step);
    const std::span<const Item> items(batch.data(), count);
    std::size_t sent = 0;
    switch (random() % 5) {
      case 0:
        sent = out.push(batch[0]) ? 1 : 0;
        break;
      case 1:
        sent = out.try_push(batch[0]) ? 1 : 0;
        break;
      case 2:
        sent =
            out.try_push_for(batch[0], std::chrono::microseconds(60)) ? 1 : 0;
        break;
      case 3:
        sent = out.try_push_many(items).value_or(0U);
        break;
      default:
        sent = out.push_many(items).value();
    }
    next += sent * step;
  }
}

// The numbers received until the queue is closed and drained.
template <typename Consumer>
std::vector<std::uint64_t> consume(Consumer in, std::uint64_t seed) {
  std::minstd_rand random(seed + 1);
  std::vector<std::uint64_t> numbers;
  std::array<Item, 7> batch;
  const auto one = [&](const Result<Item>& item) -> Result<std::size_t> {
    if (!item) return item.error();
    batch[0] = *item;
    return std::size_t{1};
  };
  for (Result<std::size_t> count = Status::empty; count != Status::closed;) {
    switch (random() % 5) {
      case 0:
        count = one(in.pop());
        break;
      case 1:
        count = one(in.try_pop());
        break;
      case 2:
        count = one(in.try_pop_for(std::chrono::microseconds(60)));
        break;
      case 3:
        count = in.try_pop_many(batch);
        break;
      default:
        count = in.pop_many(batch);
    }
    for (const Item& item : std::span(batch).first(count.value_or(0U))) {
      if (!item.whole())
        ADD_FAILURE() << "item " << item.number() << " is torn";
      numbers.push_back(item.number());
    }
  }
  return numbers;
}

// Each number arrived once, and each consumer saw each producer's in order.
inline void expect_all_in_order(
    const Traffic& traffic,
    const std::vector<std::vector<std::uint64_t>>& received) {
  std::vector<int> arrivals(traffic.items);
  for (const auto& numbers : received) {
    std::vector<std::uint64_t> at_least(traffic.producers);
    for (const std::uint64_t number : numbers) {
      ASSERT_TRUE(!traffic.keeps_order ||
                  number >= at_least[number % traffic.producers])
          << number << " is out of order";
      at_least[number % traffic.producers] = number + 1;
      ++arrivals.at(number);
    }
  }
  EXPECT_EQ(static_cast<std::uint64_t>(std::ranges::count(arrivals, 1)),
            traffic.items);
}

template <typename Queue>
void run_traffic(const Traffic& traffic) {
  Queue queue(traffic.capacity);
  std::atomic<std::size_t> producing = traffic.producers;
  std::vector<std::vector<std::uint64_t>> received(traffic.consumers);
  in_parallel(traffic.producers + traffic.consumers + 1, [&](std::size_t id) {
    if (id < traffic.consumers) {
      received[id] = consume(queue.consumer(), id);
    } else if (id < traffic.consumers + traffic.producers) {
      produce(queue.producer(), id - traffic.consumers, traffic.producers,
              traffic.items);
      if (--producing == 0) queue.close();
    } else {
      std::size_t most = queue.capacity();
      if constexpr (requires { queue.max_producers(); })
        most *= traffic.producers;
      while (!queue.is_closed()) {
        for (int i = 0; i < 100; ++i) EXPECT_LE(queue.size(), most);
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      }
    }
  });
  EXPECT_EQ(queue.size(), 0U);
  expect_all_in_order(traffic, received);
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_STRESS_TRAFFIC_H_
