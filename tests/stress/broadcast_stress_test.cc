// The broadcast queues on real threads. Every word of every item is checked.

#include <array>
#include <atomic>
#include <optional>
#include <random>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "tests/stress/traffic.h"
#include "tests/support/backends.h"

namespace acqrel::test {
namespace {

using Queue = BroadcastQueue<Item>;

// Three subscribers stay throughout, while two more come and go.
void broadcast(std::size_t capacity, std::uint64_t items, bool with_collector) {
  Queue queue(capacity, 5);
  std::vector<Queue::Subscriber> steady;
  while (steady.size() < 3) steady.push_back(queue.subscribe());
  in_parallel(7, [&](std::size_t id) {
    if (id < 3) {
      expect_all_in_order({.items = items},
                          {consume(std::move(steady[id]), id)});
    } else if (id == 3) {
      produce(queue.producer(), 0, 1, items);
      queue.close();
    } else if (id == 4) {
      if (with_collector) queue.collector().run();
    } else {
      for (std::minstd_rand random(id); !queue.is_closed();) {
        EXPECT_LE(queue.size(), capacity);
        auto in = queue.subscribe();
        std::optional<std::uint64_t> last;
        for (auto left = random() % 200; left != 0; --left) {
          const auto item = in.pop();
          if (!item) break;
          EXPECT_TRUE(item->whole() && (!last || item->number() == *last + 1));
          last = item->number();
        }
      }
    }
  });
}

TEST(BroadcastStress, TwoSlots) { broadcast(2, 5000, false); }
TEST(BroadcastStress, ALargeRing) { broadcast(1024, 100'000, false); }
TEST(BroadcastStress, WithACollector) { broadcast(64, 30'000, true); }

TEST(BroadcastStress, ACollectorWithNoSubscribersKeepsTheProducerGoing) {
  BroadcastQueue<int> queue(4, 1);
  const std::jthread thread(
      [collector = queue.collector()]() mutable { collector.run(); });
  auto out = queue.producer();
  for (int i = 0; i < 20; ++i) {
    if (i % 5 == 0) let_waiters_settle();
    EXPECT_TRUE(out.push(i));
  }
  queue.close();
}

// The stages share plain memory, which only the queue orders.
TEST(BroadcastStress, ADiamondOrdersItsStages) {
  constexpr std::size_t kItems = 20'000;
  BroadcastQueue<std::size_t> queue(16, 3);
  std::array branches{queue.subscribe(), queue.subscribe()};
  auto last = queue.subscribe_after(branches[0], branches[1]);
  std::vector<std::array<int, 2>> marks(kItems);
  std::size_t marked = 0;
  in_parallel(4, [&](std::size_t id) {
    if (id < 2) {
      while (const auto items = branches[id].peek()) {
        for (const std::size_t item : *items) marks[item][id] = 1;
        branches[id].release(items->size());
      }
    } else if (id == 2) {
      while (const auto item = last.pop())
        marked += marks[*item] == std::array{1, 1} ? 1U : 0U;
    } else {
      auto out = queue.producer();
      for (std::size_t item = 0; item < kItems; ++item) out.push(item);
      queue.close();
    }
  });
  EXPECT_EQ(marked, kItems);
}

template <typename Backend>
class MultiBroadcastStress : public testing::Test {};
TYPED_TEST_SUITE(MultiBroadcastStress, Backends);

// Two stages and a third subscriber stay throughout, while another comes and
// goes.
TYPED_TEST(MultiBroadcastStress, EverySubscriberSeesOneOrder) {
  for (const Traffic& traffic :
       {Traffic{3, 1, 2, 2000}, Traffic{3, 1, 1024, 40'000}}) {
    MultiBroadcastQueue<Item, SleepWait, TypeParam> queue(traffic.capacity, 4);
    auto first = queue.subscribe();
    auto second = queue.subscribe_after(first);
    std::array steady{std::move(first), std::move(second), queue.subscribe()};
    std::array<std::vector<std::uint64_t>, 3> received;
    std::atomic<int> producing = 3;
    in_parallel(7, [&](std::size_t id) {
      if (id < 3) {
        received[id] = consume(std::move(steady[id]), id);
      } else if (id < 6) {
        produce(queue.producer(), id - 3, 3, traffic.items);
        if (--producing == 0) queue.close();
      } else {
        while (const auto item = queue.subscribe().pop())
          EXPECT_TRUE(item->whole());
      }
    });
    expect_all_in_order(traffic, {received[0]});
    EXPECT_TRUE(received[0] == received[1] && received[0] == received[2]);
  }
}

TEST(LossyStress, SlowReadersGetWholeItemsAndCountTheRest) {
  constexpr std::uint64_t kItems = 300'000;
  LossyBroadcastQueue<Item> queue(4);
  std::array readers{queue.subscribe(), queue.subscribe()};
  in_parallel(3, [&](std::size_t id) {
    if (id == 2) {
      produce(queue.producer(), 0, 1, kItems);
      return queue.close();
    }
    auto& in = readers[id];
    std::mt19937 random(id);
    std::uint64_t received = 0;
    for (auto item = in.pop(); item != Status::closed; item = in.pop()) {
      if (item == Status::lagged) continue;
      ASSERT_TRUE(item->whole());
      ASSERT_EQ(item->number(), received++ + in.missed());
      if (id == 0) random_delay(random);
    }
    EXPECT_EQ(received + in.missed(), kItems);
  });
}

}  // namespace
}  // namespace acqrel::test
