// BroadcastQueue and MultiBroadcastQueue, as one thread sees them.

#include <algorithm>
#include <array>
#include <chrono>
#include <deque>
#include <limits>
#include <optional>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "tests/support/hooks.h"
#include "tests/support/items.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using Queue = BroadcastQueue<int>;

template <typename Q>
class AnyBroadcast : public testing::Test {};
using BroadcastQueues = testing::Types<Queue, MultiBroadcastQueue<int>>;
TYPED_TEST_SUITE(AnyBroadcast, BroadcastQueues);

TYPED_TEST(AnyBroadcast, WithNoSubscriberPushesAreDropped) {
  TypeParam queue(2, 1);
  auto out = queue.producer();
  for (int i = 0; i < 10; ++i) EXPECT_TRUE(out.try_push(i));
  EXPECT_EQ(queue.size(), 0U);
  EXPECT_EQ(queue.subscribe().try_pop(), Status::empty);
}

TEST(Broadcast, UsageErrors) {
  EXPECT_THROW(Queue(0, 1), UsageError);
  EXPECT_THROW(Queue(1, 0), UsageError);
  EXPECT_THROW(Queue(1, ~std::size_t{0}), UsageError);
  Queue queue(2, 1);
  Queue other(2, 2);
  auto only = queue.subscribe();
  EXPECT_THROW((void)queue.subscribe(), UsageError);
  EXPECT_THROW((void)other.subscribe_after(only), UsageError);
  const auto collector = queue.collector();
  EXPECT_THROW((void)queue.collector(), UsageError);
  only = other.subscribe();
  EXPECT_NO_THROW((void)queue.subscribe());
}

TYPED_TEST(AnyBroadcast, RandomCallsMatchADequeForEachSubscriber) {
  std::mt19937 random(1);
  for (const std::uint64_t start : {std::uint64_t{0}, ~std::uint64_t{50}}) {
    TypeParam queue(4, 3, internal::StartAt{start});
    auto out = queue.producer();
    std::array<std::optional<typename TypeParam::Subscriber>, 3> subscribers;
    std::array<std::deque<int>, 3> unread;
    for (int step = 0, next = 0; step < 20'000; ++step) {
      const std::size_t who = random() % 3;
      std::size_t longest = 0;
      for (const auto& items : unread)
        longest = std::max(longest, items.size());
      ASSERT_EQ(queue.size(), longest);
      if (random() % 20 == 0) {
        unread[who].clear();
        subscribers[who].reset();
        if (random() % 4 != 0) subscribers[who] = queue.subscribe();
      } else if (random() % 3 == 0) {
        const std::array items{next, next + 1};
        const std::size_t pushed = out.try_push_many(items).value_or(0U);
        ASSERT_EQ(pushed, std::min<std::size_t>(2, 4 - longest));
        for (std::size_t i = 0; i < 3; ++i) {
          if (subscribers[i])
            unread[i].insert(unread[i].end(), items.data(),
                             items.data() + pushed);
        }
        next += static_cast<int>(pushed);
      } else if (subscribers[who]) {
        ASSERT_EQ(subscribers[who]->lag(), unread[who].size());
        const auto item = subscribers[who]->try_pop();
        ASSERT_EQ(item == Status::empty, unread[who].empty());
        if (!item) continue;
        ASSERT_EQ(*item, unread[who].front());
        unread[who].pop_front();
      }
    }
  }
}

TYPED_TEST(AnyBroadcast, LagsNameTheSlowOne) {
  TypeParam queue(8, 4);
  auto fast = queue.subscribe();
  const auto slow = queue.subscribe();
  queue.producer().push_many(std::array{1, 2, 3});
  fast.pop();
  EXPECT_EQ(queue.lags(), (std::vector<Lag>{{fast.id(), 2}, {slow.id(), 3}}));
}

TYPED_TEST(AnyBroadcast, ADiamondWaitsForBothBranches) {
  TypeParam queue(4, 3);
  auto left = queue.subscribe();
  auto right = queue.subscribe();
  auto last = queue.subscribe_after(left, right);
  EXPECT_EQ(last.try_pop(), Status::empty);
  queue.producer().push(7);
  queue.close();
  left.pop();
  EXPECT_EQ(right.peek()->front(), 7);
  EXPECT_EQ(last.try_pop(), Status::busy);
  right.release(1);
  EXPECT_EQ(last.try_pop().value(), 7);
  EXPECT_EQ(last.try_pop(), Status::closed);
}

TYPED_TEST(AnyBroadcast, AStageThatLeavesHandsOnWhatItFollowed) {
  TypeParam queue(4, 3);
  std::optional first = queue.subscribe();
  std::optional second = queue.subscribe_after(*first);
  auto third = queue.subscribe_after(*second);
  second.reset();
  const auto unrelated = queue.subscribe();  // In the place that `second` had.
  queue.producer().push_many(std::array{1, 2});
  EXPECT_EQ(third.try_pop(), Status::busy);
  first->pop();
  EXPECT_EQ(third.try_pop().value(), 1);
  first.reset();
  EXPECT_EQ(third.try_pop().value(), 2);
}

TYPED_TEST(AnyBroadcast, AStageMayJoinAheadOfItsUpstream) {
  TypeParam queue(4, 2);
  auto first = queue.subscribe();
  queue.producer().push(1);
  auto second = queue.subscribe_after(first);
  queue.producer().push(2);
  EXPECT_EQ(second.try_pop(), Status::busy);
  std::array<int, 2> items{};
  EXPECT_EQ(first.pop_many(items).value(), 2U);
  EXPECT_EQ(second.try_pop().value(), 2);
}

TEST(Broadcast, TheProducerLearnsOfRoomOnlyFromALiveCollector) {
  Queue queue(1, 1);
  auto out = queue.producer();
  auto in = queue.subscribe();
  std::optional collector = queue.collector();
  out.push(1);
  EXPECT_FALSE(collector->collect());
  in.pop();
  EXPECT_EQ(out.try_push(2), Status::full);
  EXPECT_TRUE(collector->collect());
  EXPECT_TRUE(out.try_push(2));
  in.pop();
  collector.reset();
  EXPECT_TRUE(out.try_push(3));
}

TYPED_TEST(AnyBroadcast, LeavingWakesTheProducerAndClosingWakesTheRest) {
  TypeParam queue(1, 3);
  std::optional slow = queue.subscribe();
  auto out = queue.producer();
  out.push(1);
  EXPECT_EQ(out.try_push_for(2, std::chrono::milliseconds(1)), Status::timeout);
  in_parallel(2, [&](std::size_t id) {
    if (id == 0) {
      EXPECT_TRUE(out.push(2));
      return;
    }
    let_waiters_settle();
    slow.reset();
  });
  in_parallel(4, [&](std::size_t id) {
    if (id != 0) {
      EXPECT_EQ(queue.subscribe().pop(), Status::closed);
      return;
    }
    let_waiters_settle();
    queue.close();
  });
}

TEST(Broadcast, ElementsAreCopiedOutAndDestroyedOnce) {
  {
    BroadcastQueue<Throwing> queue(2, 2);
    auto out = queue.producer();
    auto a = queue.subscribe();
    auto b = queue.subscribe();
    for (int i = 0; i < 5; ++i) {
      Throwing::throw_in = 1;
      EXPECT_THROW(out.emplace(-1), std::runtime_error);
      out.emplace(i);
      Throwing::throw_in = 1;
      EXPECT_THROW(a.pop(), std::runtime_error);
      EXPECT_EQ(a.pop()->value(), i);
      EXPECT_EQ(b.peek()->front().value(), i);
      b.release(1);
    }
  }
  EXPECT_TRUE(Throwing::alive.empty());
}

TEST(MultiBroadcastTest, EverySubscriberStepsOverWhatThrew) {
  for (int throw_in = 1; throw_in <= 3; ++throw_in) {
    MultiBroadcastQueue<Throwing> queue(4, 2);
    auto first = queue.subscribe();
    auto second = queue.subscribe_after(first);
    const std::array items{Throwing(0), Throwing(1), Throwing(2)};
    for (int lap = 0; lap < 5; ++lap) {
      Throwing::throw_in = throw_in;
      EXPECT_THROW(queue.producer().push_many(items), std::runtime_error);
      ASSERT_TRUE(queue.producer().try_emplace(throw_in - 1));
      for (auto* in : {&first, &second}) {
        for (int item = 0; item < throw_in; ++item)
          EXPECT_EQ(in->try_pop().value().value(), item);
        EXPECT_EQ(in->try_pop(), Status::empty);
      }
    }
  }
  EXPECT_TRUE(Throwing::alive.empty());
}

TEST(MultiBroadcastTest, AStoppedPushMakesOthersBusyAndNeverEmptyOrClosed) {
  for (int step = 0;; ++step) {
    MultiBroadcastQueue<int, SleepWait, HookedBackend> queue(2, 1);
    auto in = queue.subscribe();
    Result<void> pushed;
    const auto overtake = [&] {
      EXPECT_TRUE(queue.producer().try_push(2));
      queue.close();
      const auto items = in.try_peek();
      EXPECT_TRUE(items || items == Status::busy) << items.error();
    };
    if (!interrupt_at(
            step, [&] { pushed = queue.producer().push(1); }, overtake))
      break;
    const std::vector<int> expected =
        pushed ? std::vector{1, 2} : std::vector{2};
    EXPECT_TRUE(std::ranges::equal(in.peek().value(), expected)) << step;
  }
}

}  // namespace
}  // namespace acqrel::test
