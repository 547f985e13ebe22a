// However a loop over a consumer ends, each item is delivered or still queued.

#include <algorithm>
#include <array>
#include <iterator>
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

}  // namespace
}  // namespace acqrel::test
