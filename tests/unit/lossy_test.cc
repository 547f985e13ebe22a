// LossyBroadcastQueue, as one thread sees it.

#include <array>
#include <chrono>
#include <cstdint>
#include <random>

#include <gtest/gtest.h>

#include "acqrel/queue/lossy_broadcast_queue.h"

namespace acqrel::test {
namespace {

TEST(Lossy, OverwritesTheOldest) {
  LossyBroadcastQueue<int> queue(4);
  auto in = queue.subscribe();
  auto out = queue.producer();
  for (int i = 1; i <= 6; ++i) EXPECT_TRUE(out.try_push(i));
  EXPECT_EQ(queue.size(), 4U);
  EXPECT_EQ(in.lag(), 6U);
  EXPECT_EQ(in.pop(), Status::lagged);
  for (int i = 3; i <= 6; ++i) EXPECT_EQ(in.pop().value(), i);
  EXPECT_EQ(in.missed(), 2U);
  EXPECT_EQ(in.try_pop_for(std::chrono::milliseconds(1)), Status::timeout);
}

TEST(Lossy, ALateJoinerCanStartWithTheHistory) {
  for (int pushed = 0; pushed < 10; ++pushed) {
    LossyBroadcastQueue<int> queue(4, internal::StartAt{~std::uint64_t{3}});
    for (int i = 0; i < pushed; ++i) queue.producer().push(i);
    auto late = queue.subscribe(from_oldest);
    for (int i = std::max(pushed - 4, 0); i < pushed; ++i)
      EXPECT_EQ(late.try_pop().value(), i);
    EXPECT_EQ(late.try_pop(), Status::empty);
    EXPECT_EQ(late.missed(), 0U);
  }
}

TEST(Lossy, CloseDrains) {
  LossyBroadcastQueue<int> queue(1);
  auto in = queue.subscribe();
  queue.producer().push_many(std::array{1, 2});
  queue.close();
  EXPECT_EQ(queue.producer().push(3), Status::closed);
  EXPECT_EQ(in.pop(), Status::lagged);
  EXPECT_EQ(in.pop().value(), 2);
  EXPECT_EQ(in.pop(), Status::closed);
}

TEST(Lossy, TakesOddSizesWithNoDefaultConstructor) {
  struct Odd {
    explicit Odd(char last) : text{'a', 'b', last} {}
    std::array<char, 3> text;
  };
  LossyBroadcastQueue<Odd> queue(2);
  auto in = queue.subscribe();
  queue.producer().emplace('c');
  EXPECT_EQ(in.pop()->text, (std::array{'a', 'b', 'c'}));
}

TEST(Lossy, AFastReaderCatchesUpThoughEachLagCostsItSomePushes) {
  for (const int pushes_per_lag : {1, 4, 100}) {
    LossyBroadcastQueue<int> queue(1024);
    auto in = queue.subscribe();
    auto out = queue.producer();
    int sent = 0;
    while (sent <= 1024) out.push(sent++);
    int lags = 0;
    while (sent < 20'000) {
      const Result<int> item = in.try_pop();
      if (item) continue;
      if (item == Status::lagged) ++lags;
      for (int i = 0; i < pushes_per_lag; ++i) out.push(sent++);
    }
    EXPECT_EQ(lags, 3);
    EXPECT_LE(in.missed(), 1 + 4 * pushes_per_lag);
  }
}

TEST(Lossy, RandomCallsMatchTwoCounters) {
  std::mt19937 random(1);
  for (const std::uint64_t start :
       {std::uint64_t{0}, ~std::uint64_t{50}, ~std::uint64_t{50} / 2}) {
    for (const std::uint64_t capacity : {1U, 4U, 16U}) {
      LossyBroadcastQueue<std::uint64_t> queue(capacity,
                                               internal::StartAt{start});
      auto in = queue.subscribe();
      std::uint64_t sent = 0;
      std::uint64_t next = 0;
      std::uint64_t missed = 0;
      std::uint64_t sent_at_last_lag = 0;
      for (int step = 0; step < 3000; ++step) {
        for (auto burst = random() % 8 == 0 ? random() % 24 : 0; burst != 0;
             --burst)
          queue.producer().push(sent++);
        std::array<std::uint64_t, 3> items{};
        const auto count = in.try_pop_many(items);
        if (sent - next > capacity) {
          ASSERT_EQ(count, Status::lagged);
          // Only a reader that has not recovered may skip items still held.
          const bool has_recovered = next >= sent_at_last_lag;
          next += in.missed() - std::exchange(missed, in.missed());
          ASSERT_GE(next, sent - capacity);
          ASSERT_LE(next, has_recovered ? sent - capacity : sent - 1);
          sent_at_last_lag = sent;
        } else {
          ASSERT_EQ(count.value_or(0U),
                    std::min<std::uint64_t>(3, sent - next));
          for (std::size_t i = 0; i < count.value_or(0U); ++i)
            ASSERT_EQ(items[i], next++);
        }
        ASSERT_EQ(in.missed(), missed);
      }
    }
  }
}

}  // namespace
}  // namespace acqrel::test
