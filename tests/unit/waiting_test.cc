// Timeouts, and closing a queue under its waiters.

#include <array>
#include <chrono>
#include <limits>
#include <thread>

#include <gtest/gtest.h>

#include "tests/support/queues.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

template <typename K>
class WaitingTest : public testing::Test {};
TYPED_TEST_SUITE(WaitingTest, Kinds);

template <typename K>
class FullTest : public testing::Test {};
TYPED_TEST_SUITE(FullTest, BoundedKinds);

template <typename Wait>
class PolicyTest : public testing::Test {};
using Policies = testing::Types<SpinWait, YieldWait, SleepWait, BlockWait>;
TYPED_TEST_SUITE(PolicyTest, Policies);

TYPED_TEST(PolicyTest, ATimeoutIsNeverEarly) {
  SpscQueue<int, TypeParam> queue(1);
  const auto start = Clock::now();
  EXPECT_EQ(queue.consumer().try_pop_for(3ms), Status::timeout);
  EXPECT_GE(Clock::now() - start, 3ms);
  queue.producer().push(1);
  const auto deadline = Clock::now() + 3ms;
  EXPECT_EQ(queue.producer().try_push_until(2, deadline), Status::timeout);
  EXPECT_GE(Clock::now(), deadline);
  EXPECT_EQ(queue.size(), 1U);
}

TYPED_TEST(PolicyTest, CloseEndsAWait) {
  SpscQueue<int, TypeParam> queue(1);
  const std::jthread waiter(
      [&] { EXPECT_EQ(queue.consumer().pop(), Status::closed); });
  let_waiters_settle();
  queue.close();
}

TEST(Timeouts, LimitsInThePastStillTryOnce) {
  SpscQueue<int> queue(1);
  auto in = queue.consumer();
  using Seconds = std::chrono::duration<double>;
  EXPECT_EQ(in.try_pop_for(0s), Status::timeout);
  EXPECT_EQ(in.try_pop_for(std::chrono::hours::min()), Status::timeout);
  EXPECT_EQ(in.try_pop_for(Seconds(std::numeric_limits<double>::quiet_NaN())),
            Status::timeout);
  EXPECT_EQ(in.try_pop_until(Clock::time_point::min()), Status::timeout);
  EXPECT_EQ(in.try_pop_until(std::chrono::system_clock::now() + 1ms),
            Status::timeout);
  queue.producer().push(1);
  EXPECT_EQ(in.try_pop_for(-1s).value(), 1);
}

TEST(Timeouts, HugeLimitsWait) {
  SpscQueue<int> queue(1);
  const std::jthread producer([&] {
    for (int i = 0; i < 6; ++i) {
      let_waiters_settle();
      queue.producer().push(i);
    }
  });
  auto in = queue.consumer();
  using Seconds = std::chrono::duration<double>;
  EXPECT_TRUE(in.try_pop_for(std::chrono::nanoseconds::max()));
  EXPECT_TRUE(in.try_pop_for(std::chrono::hours::max()));
  EXPECT_TRUE(in.try_pop_for(std::chrono::duration<std::uint64_t>::max()));
  EXPECT_TRUE(in.try_pop_for(Seconds(std::numeric_limits<double>::infinity())));
  EXPECT_TRUE(in.try_pop_until(Clock::time_point::max()));
  EXPECT_TRUE(in.try_pop_until(
      std::chrono::time_point<Clock, std::chrono::hours>::max()));
}

TYPED_TEST(WaitingTest, ATimedOutPopTakesNothing) {
  QueueOf<TypeParam, int> queue(1);
  auto in = queue.consumer();
  EXPECT_EQ(in.try_pop_for(1ms), Status::timeout);
  queue.producer().push(1);
  EXPECT_EQ(in.try_pop().value(), 1);
}

TYPED_TEST(WaitingTest, CloseWakesEveryConsumer) {
  QueueOf<TypeParam, int> queue(1);
  in_parallel(TypeParam::kManyConsumers ? 5 : 2, [&](std::size_t id) {
    if (id != 0) {
      EXPECT_EQ(queue.consumer().pop(), Status::closed);
      return;
    }
    let_waiters_settle();
    EXPECT_EQ(queue.size(), 0U);
    queue.close();
  });
}

TYPED_TEST(FullTest, CloseWakesEveryProducerAndTheItemsDrain) {
  QueueOf<TypeParam, int> queue(1);
  queue.producer().push(1);
  in_parallel(TypeParam::kManyProducers ? 5 : 2, [&](std::size_t id) {
    if (id != 0) {
      EXPECT_EQ(queue.producer().push(2), Status::closed);
      return;
    }
    let_waiters_settle();
    EXPECT_EQ(queue.size(), 1U);
    queue.close();
  });
  EXPECT_EQ(queue.consumer().pop().value(), 1);
  EXPECT_EQ(queue.consumer().pop(), Status::closed);
}

TYPED_TEST(FullTest, PushManySaysHowManyWentInBeforeAClose) {
  QueueOf<TypeParam, int> queue(2);
  const std::jthread closer([&] {
    while (queue.size() < 2) std::this_thread::yield();
    queue.close();
  });
  EXPECT_EQ(queue.producer().push_many(std::array{1, 2, 3}).value(), 2U);
}

}  // namespace
}  // namespace acqrel::test
