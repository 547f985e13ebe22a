// What is FanInQueue's own: lanes, turns, and the cost of idle ones.

#include <array>
#include <cstddef>
#include <deque>
#include <memory_resource>
#include <optional>
#include <random>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/fan_in_queue.h"
#include "tests/support/hooks.h"

namespace acqrel::test {
namespace {

constexpr std::size_t kTurn = internal::LaneLimits<arch::DefaultBackend>::kTurn;

TEST(FanInQueueTest, RandomCallsMatchADequeForEachLane) {
  using Queue = FanInQueue<std::pair<std::size_t, int>>;
  constexpr std::size_t kLanes = 70;  // So that two share a bit of the news.
  std::mt19937 random(1);
  Queue queue(128, kLanes);
  std::vector<std::optional<Queue::Producer>> outs(kLanes);
  for (auto& out : outs) out.emplace(queue.producer());
  std::optional<Queue::Consumer> in = queue.consumer();
  std::vector<std::deque<int>> model(kLanes);
  std::size_t size = 0;
  for (int step = 0; step < 3000; ++step) {
    const std::size_t lane = random() % kLanes;
    for (auto left = random() % 4 == 0 ? random() % 150 : 1; left != 0;
         --left) {
      const Result<void> pushed = outs[lane]->try_emplace(lane, step);
      ASSERT_EQ(pushed == Status::full, model[lane].size() == 128);
      if (!pushed) break;
      model[lane].push_back(step);
      ++size;
    }
    if (random() % 8 == 0) outs[lane].reset(), outs[lane] = queue.producer();
    if (random() % 64 == 0) in.reset(), in = queue.consumer();
    ASSERT_EQ(queue.size(), size);
    for (auto left = random() % 4 == 0 ? random() % 400 : 0; left != 0;
         --left) {
      const auto item = in->try_pop();
      ASSERT_EQ(item == Status::empty, size == 0);
      if (!item) continue;
      ASSERT_EQ(item->second, model[item->first].at(0));
      model[item->first].pop_front();
      --size;
    }
  }
}

TEST(FanInQueueTest, ABusyLaneHoldsAnotherUpForOneTurnAtMost) {
  FanInQueue<int> queue(8 * kTurn, 2);
  auto busy = queue.producer();
  auto other = queue.producer();
  auto in = queue.consumer();
  for (int round = 0; round < 20; ++round) {
    while (busy.try_push(0)) {
    }
    in.pop();
    other.push(1);
    std::size_t before = 0;
    while (in.pop().value() == 0) ++before;
    EXPECT_LE(before, kTurn);
  }
}

TEST(FanInQueueTest, ConsumersThatComeAndGoStillTakeTurns) {
  FanInQueue<int> queue(4, 2);
  auto first = queue.producer();
  first.push_many(std::array{1, 1});
  queue.producer().push_many(std::array{2, 2});
  const int one = queue.consumer().pop().value();
  EXPECT_NE(queue.consumer().pop().value(), one);
}

TEST(FanInQueueTest, ALaneIsFreeAtOnceAndKeepsItsItems) {
  auto [out, in] = make_channel<FanInQueue<int>>(2, 2);
  std::optional copy = out;
  copy->push(1);
  EXPECT_THROW(Sender<FanInQueue<int>>{out}, UsageError);
  copy.reset();
  copy = out;
  copy->push(2);
  EXPECT_EQ(copy->try_push(3), Status::full);
  EXPECT_TRUE(out.try_push(3));
  EXPECT_EQ(out.queue().size(), 3U);
  EXPECT_EQ(out.queue().max_producers(), 2U);
}

TEST(FanInQueueTest, BadSizesAreUsageErrors) {
  EXPECT_THROW(FanInQueue<int>(0, 1), UsageError);
  EXPECT_THROW(FanInQueue<int>(1, 0), UsageError);
  EXPECT_THROW(FanInQueue<int>(1, 65537), UsageError);
  EXPECT_THROW(
      FanInQueue<int>(std::size_t{1} << (8 * sizeof(void*) - 16), 65536),
      UsageError);
}

TEST(FanInQueueTest, ALaneTakesMemoryOnlyOnceItIsUsed) {
  std::vector<std::byte> room(1000 * 32 + 2 * 4096 * sizeof(int));
  std::pmr::monotonic_buffer_resource memory(room.data(), room.size(),
                                             std::pmr::null_memory_resource());
  FanInQueue<int> queue(4096, 1000, &memory);
  for (int i = 0; i < 100; ++i) queue.producer().push(i);
  const auto first = queue.producer();
  const auto second = queue.producer();
  for (int i = 0; i < 2000; ++i)
    ASSERT_THROW((void)queue.producer(), std::bad_alloc);
  EXPECT_EQ(queue.size(), 100U);
}

// The atomic steps of pushes, pops and empty polls, beside lanes that have each
// had `items` and then nothing.
template <typename Wait>
int steps_beside(std::size_t idle_lanes, int items, bool handles_end) {
  FanInQueue<int, Wait, HookedBackend> queue(128, idle_lanes + 1);
  auto in = queue.consumer();
  auto out = queue.producer();
  std::vector<decltype(out)> idle;
  while (idle.size() < idle_lanes) {
    idle.push_back(queue.producer());
    for (int i = 0; i < items; ++i) idle.back().push(i);
  }
  if (handles_end) idle.clear();
  int steps = 0;
  for (int round = 0; round < 2000; ++round) {
    if (round == 1000) before_atomic = [&] { ++steps; };
    out.push(0);
    while (in.try_pop()) {
    }
  }
  before_atomic = nullptr;
  return steps;
}

TEST(FanInQueueTest, IdleLanesCostTheConsumerNothing) {
  const int alone = steps_beside<SpinWait>(0, 0, false);
  EXPECT_LE(steps_beside<SpinWait>(500, 0, false), alone);
  EXPECT_LE(steps_beside<SpinWait>(500, 3, false), alone);
  EXPECT_LE(steps_beside<SpinWait>(500, 100, true), alone);
  // This shows that the count sees lanes which are polled.
  EXPECT_GT(steps_beside<SpinWait>(500, 100, false), 10 * alone);
  if (!arch::internal::register_for_fences(arch::internal::Scope::process))
    return;
  EXPECT_LE(steps_beside<Unpaced<SleepWait>>(500, 100, false),
            steps_beside<Unpaced<SleepWait>>(0, 0, false));
}

TEST(FanInQueueTest, AProducerThatStopsAtAnyStepHoldsUpNobody) {
  for (int step = 0;; ++step) {
    FanInQueue<int, SleepWait, HookedBackend> queue(2, 2);
    auto in = queue.consumer();
    int sum = 0;
    const auto drain = [&] {
      while (const auto item = in.try_pop()) sum += *item;
    };
    const auto meanwhile = [&] {
      queue.producer().push(2);
      drain();
      EXPECT_GE(sum, 2) << step;
    };
    if (!interrupt_at(step, [&] { queue.producer().push(1); }, meanwhile))
      break;
    drain();
    EXPECT_EQ(sum, 3) << step;
  }
}

}  // namespace
}  // namespace acqrel::test
