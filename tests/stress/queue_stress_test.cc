// The typed queues on real threads. Every word of every item is checked.

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/lock_free_stack.h"
#include "tests/stress/traffic.h"
#include "tests/support/backends.h"
#include "tests/support/queues.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

template <typename K>
class StressTest : public testing::Test {
 protected:
  static Traffic traffic(std::size_t threads, std::size_t capacity,
                         std::uint64_t items) {
    return {.producers = K::kManyProducers ? threads : 1,
            .consumers = K::kManyConsumers ? threads : 1,
            .capacity = capacity,
            .items = items};
  }
};
TYPED_TEST_SUITE(StressTest, OrderedKinds);

TYPED_TEST(StressTest, ATwoSlotRingNeverMixesPayloads) {
  run_traffic<QueueOf<TypeParam, Item>>(this->traffic(2, 2, 20'000));
}

TYPED_TEST(StressTest, ALargeRingWrapsAndFills) {
  run_traffic<QueueOf<TypeParam, Item>>(this->traffic(3, 1024, 300'000));
}

TYPED_TEST(StressTest, SixteenThreadsASide) {
  run_traffic<QueueOf<TypeParam, Item>>(this->traffic(16, 64, 64'000));
}

TYPED_TEST(StressTest, YieldingOnTheAsmBackend) {
  run_traffic<QueueOf<TypeParam, Item, YieldWait, arch::AsmBackend>>(
      this->traffic(2, 64, 50'000));
}

TEST(FanInStressTest, LanesThatFillAndFallIdle) {
  run_traffic<SixteenLanes<Item>>({2, 1, 2, 20'000});
  run_traffic<SixteenLanes<Item>>({16, 1, 1024, 300'000});
  run_traffic<SixteenLanes<Item, BlockWait>>({16, 1, 1, 20'000});
  run_traffic<SixteenLanes<Item, YieldWait, arch::AsmBackend>>(
      {12, 1, 64, 50'000});
}

// Nearly every call sleeps, so a wake-up that is lost is soon a hang.
TEST(BlockingStressTest, TinyRings) {
  run_traffic<SpscQueue<Item, BlockWait>>({1, 1, 1, 20'000});
  run_traffic<MpmcQueue<Item, BlockWait>>({3, 3, 2, 20'000});
}

template <typename Backend>
class BackendStressTest : public testing::Test {};
TYPED_TEST_SUITE(BackendStressTest, Backends);

// A large ring, so that spinning ends soon even if both threads share a core.
TYPED_TEST(BackendStressTest, Spinning) {
  run_traffic<SpscQueue<Item, SpinWait, TypeParam>>(
      {.capacity = 4096, .items = 200'000});
}

TYPED_TEST(BackendStressTest, TheLockFreeStructuresWithMoreThreadsThanSlots) {
  run_traffic<LockFreeQueue<Item, YieldWait, TypeParam>>({6, 6, 2, 10'000});
  run_traffic<LockFreeStack<Item, SleepWait, TypeParam>>(
      {6, 6, 2, 10'000, false});
}

TEST(StackStress, ALargeStackFillsAndDrains) {
  run_traffic<LockFreeStack<Item>>({3, 3, 1024, 300'000, false});
}

TEST(SpscStress, InPlace) {
  constexpr std::uint64_t kItems = 200'000;
  SpscQueue<Item> queue(64);
  const std::jthread producer([&] {
    auto out = queue.producer();
    for (std::uint64_t next = 0; next < kItems;) {
      const auto slots = *out.reserve(std::min(1 + next % 37, kItems - next));
      for (Item& slot : slots) slot = Item(next++);
      out.commit(slots.size());
    }
    queue.close();
  });
  auto in = queue.consumer();
  std::uint64_t right = 0;
  while (const auto items = in.peek()) {
    for (const Item& item : *items)
      right += item.whole() && item.number() == right ? 1U : 0U;
    in.release(items->size());
  }
  EXPECT_EQ(right, kItems);
}

// A lost wake-up hangs this test: no later push comes to the rescue.
TYPED_TEST(StressTest, PingPongThroughSleepingQueues) {
  std::array<QueueOf<TypeParam, int>, 2> queues{QueueOf<TypeParam, int>(1),
                                                QueueOf<TypeParam, int>(1)};
  in_parallel(2, [&](std::size_t id) {
    std::mt19937 random(id);
    auto out = queues[id].producer();
    auto in = queues[1 - id].consumer();
    if (id == 0) out.push(0);
    for (int round = 0; round < 3000; ++round) {
      EXPECT_EQ(in.pop().value(), round);
      random_delay(random);
      out.push(id == 0 ? round + 1 : round);
    }
  });
}

TYPED_TEST(StressTest, AfterAFinishedPushAPopIsNeverEmpty) {
  constexpr int kItems = 10'000;
  const std::size_t producers = TypeParam::kManyProducers ? 3 : 1;
  QueueOf<TypeParam, int> queue(8);
  std::atomic<int> permits = 0;
  in_parallel(producers + 1, [&](std::size_t id) {
    if (id < producers) {
      auto out = queue.producer();
      for (int i = 0; i < kItems; ++i) {
        out.push(i);
        ++permits;
      }
      return;
    }
    auto in = queue.consumer();
    for (std::size_t i = 0; i < producers * kItems; ++i) {
      while (permits == 0) std::this_thread::yield();
      --permits;
      auto item = in.try_pop();
      for (; item == Status::busy; item = in.try_pop())
        std::this_thread::yield();
      EXPECT_TRUE(item) << item.error();
    }
  });
}

TYPED_TEST(StressTest, APushThatRacesWithCloseIsRefusedOrCanBeDrained) {
  for (unsigned round = 0; round < 200; ++round) {
    QueueOf<TypeParam, int> queue(4);
    std::atomic<int> accepted = 0;
    int received = 0;
    in_parallel(TypeParam::kManyProducers ? 4 : 3, [&](std::size_t id) {
      if (id == 0) {
        std::mt19937 random(round);
        random_delay(random);
        queue.close();
      } else if (id == 1) {
        for (auto in = queue.consumer(); in.pop();) ++received;
      } else {
        for (auto out = queue.producer(); out.push(1);) ++accepted;
      }
    });
    // With many producers, nothing may arrive after `closed` was seen.
    while (!TypeParam::kManyProducers && queue.consumer().try_pop()) ++received;
    ASSERT_EQ(received, accepted);
  }
}

}  // namespace
}  // namespace acqrel::test
