// However a loop over a consumer ends, each item is delivered or still queued.

#include <algorithm>
#include <array>
#include <iterator>
#include <memory>
#include <random>
#include <ranges>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

template <typename Queue>
class Loops : public testing::Test {
 protected:
  static constexpr int kItems = 100;

  Loops() {
    auto out = queue_.producer();
    for (int number = 0; number < kItems; ++number) {
      if constexpr (requires { out.abandon(); }) {
        out.push(std::array{static_cast<std::byte>(number)});
      } else {
        out.push(number);
      }
    }
  }

  void note(int item) { got_.push_back(item); }
  void note(std::span<const std::byte> record) {
    note(static_cast<int>(record[0]));
  }

  void expect_each_item_once() {
    queue_.close();
    for (const auto& item : in_) note(item);
    EXPECT_TRUE(std::ranges::equal(got_, std::views::iota(0, kItems)))
        << testing::PrintToString(got_);
  }

  Queue queue_{4096};
  decltype(reader_of(queue_)) in_ = reader_of(queue_);
  std::vector<int> got_;
};
using Iterable = testing::Types<SpscQueue<int>, MpscQueue<int>, MpmcQueue<int>,
                                UnboundedQueue<int>, LockFreeQueue<int>,
                                Broadcast<int>, LossyBroadcastQueue<int>,
                                SpscRecordQueue<>, MpscRecordQueue<>>;
TYPED_TEST_SUITE(Loops, Iterable);

// The queue is still open, so a wait for one more would never end.
TYPED_TEST(Loops, TakeNeedsNoItemBeyondItsCount) {
  for (const auto& item : this->in_ | std::views::take(this->kItems))
    this->note(item);
  this->expect_each_item_once();
}

TYPED_TEST(Loops, EveryWayOfEndingEarlyLosesNothing) {
  auto& in = this->in_;
  std::mt19937 random(1);
  while (this->got_.size() < this->kItems - 4) {
    int left = static_cast<int>(random() % 4);
    std::stop_source stop;
    switch (random() % 6) {
      case 0:
        for (const auto& item : in | std::views::take(left)) this->note(item);
        break;
      case 1:
        for (const auto& item : in) {
          this->note(item);
          if (left-- == 0) break;
        }
        break;
      case 2:
        for (const auto& item : in.until(stop.get_token())) {
          this->note(item);
          if (left-- == 0) stop.request_stop();
        }
        break;
      case 3:
        try {
          for (const auto& item : in) {
            this->note(item);
            if (left-- == 0) throw std::range_error("the body throws");
          }
        } catch (const std::range_error&) {
          EXPECT_EQ(left, -1);
        }
        break;
      case 4:
        for (auto next = in.begin(); left-- != 0; ++next) this->note(*next);
        break;
      default:
        if constexpr (requires { in.try_peek(); }) {
          EXPECT_TRUE(in.try_peek());
        }
    }
  }
  this->expect_each_item_once();
}

TYPED_TEST(Loops, AStepHeedsAStop) {
  std::stop_source stop;
  stop.request_stop();
  const auto range = this->in_.until(stop.get_token());
  auto next = range.begin();
  EXPECT_TRUE(++next == range.end());
  this->expect_each_item_once();
}

TYPED_TEST(Loops, AStepOverAnUnusedItemSkipsIt) {
  auto next = this->in_.begin();
  std::ranges::advance(next, 2);
  this->note(*next);
  this->note(*next);
  EXPECT_EQ(this->got_, (std::vector{2, 2}));
}

TYPED_TEST(Loops, AnItemThatWasSeenOutlastsACloseAndAStop) {
  std::stop_source stop;
  const auto range = this->in_.until(stop.get_token());
  auto next = range.begin();
  ASSERT_FALSE(next == range.end());
  stop.request_stop();
  this->queue_.close();
  this->note(*next);
  ++next;
  this->expect_each_item_once();
}

template <typename Queue>
void expect_each_item_to_end_before_the_next_is_looked_for() {
  Queue queue(2);
  auto item = std::make_shared<int>();
  const std::weak_ptr<int> watched = item;
  queue.producer().push(std::move(item));
  auto in = queue.consumer();
  auto next = in.begin();
  ASSERT_FALSE(next == in.end());
  EXPECT_NE(*next, nullptr);
  ++next;
  EXPECT_TRUE(watched.expired());
}

TEST(Loop, DestroysEachItemBeforeItWaitsForTheNext) {
  using Item = std::shared_ptr<int>;
  expect_each_item_to_end_before_the_next_is_looked_for<SpscQueue<Item>>();
  expect_each_item_to_end_before_the_next_is_looked_for<MpmcQueue<Item>>();
}

TEST(Loop, ALossySubscriberGetsWhatItSawThoughItIsOvertaken) {
  LossyBroadcastQueue<int> feed(1);
  auto in = feed.subscribe();
  auto out = feed.producer();
  out.push(1);
  EXPECT_FALSE(in.begin() == in.end());
  EXPECT_EQ(in.lag(), 1U) << "an item that was not used has been taken";
  auto next = in.begin();
  ASSERT_FALSE(next == in.end());
  out.push_many(std::array{2, 3});
  EXPECT_EQ(*next, 1);
  EXPECT_EQ(*++next, 3);
  EXPECT_EQ(in.missed(), 1U);
}

TEST(Loop, GivesNoItemTwiceIfTheProgramPopsTheOneThatWasSeen) {
  const auto check = [](auto&& queue) {
    auto in = reader_of(queue);
    queue.producer().push_many(std::array{1, 2});
    auto next = in.begin();
    ASSERT_FALSE(next == in.end());
    EXPECT_EQ(in.pop().value(), 1);
    EXPECT_EQ(*next, 2);
  };
  check(SpscQueue<int>(2));
  check(LossyBroadcastQueue<int>(2));
}

}  // namespace
}  // namespace acqrel::test
