// The typed queues' contract, as one thread sees it.

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <limits>
#include <numeric>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/queues.h"

namespace acqrel::test {
namespace {

template <typename K>
class QueueTest : public testing::Test {};
TYPED_TEST_SUITE(QueueTest, Kinds);

template <typename K>
class BoundedTest : public testing::Test {};
TYPED_TEST_SUITE(BoundedTest, BoundedKinds);

template <typename Function>
std::string usage_error_of(Function function) {
  try {
    function();
  } catch (const std::logic_error& error) {
    return error.what();
  }
  return "";
}

TYPED_TEST(BoundedTest, EverySlotOfTheRoundedCapacityIsUsable) {
  for (const auto& [request, capacity] :
       {std::pair{1U, 1U}, {2U, 2U}, {3U, 4U}, {10U, 16U}}) {
    QueueOf<TypeParam, int> queue(request);
    auto out = queue.producer();
    std::size_t pushed = 0;
    while (out.try_push(1)) ++pushed;
    EXPECT_EQ(queue.capacity(), capacity);
    EXPECT_EQ(pushed, capacity);
    EXPECT_EQ(queue.size(), capacity);
    EXPECT_EQ(out.try_push(1), Status::full);
  }
}

TYPED_TEST(BoundedTest, BadCapacitiesAreNamed) {
  const auto error_for = [](std::size_t capacity) {
    return usage_error_of(
        [&] { const QueueOf<TypeParam, int> queue(capacity); });
  };
  constexpr std::size_t kMax = std::numeric_limits<std::size_t>::max();
  EXPECT_NE(error_for(0).find("at least 1"), std::string::npos);
  for (const std::size_t capacity :
       {kMax, kMax / 2 + 1, kMax / 4 + 1, kMax / 8}) {
    EXPECT_NE(error_for(capacity).find("overflow"), std::string::npos)
        << capacity;
  }
}

TYPED_TEST(QueueTest, ASingleSideHasOneLiveHandle) {
  QueueOf<TypeParam, int> queue(4);
  [[maybe_unused]] const auto out = queue.producer();
  [[maybe_unused]] const auto in = queue.consumer();
  EXPECT_EQ(usage_error_of([&] { (void)queue.producer(); }),
            TypeParam::kManyProducers
                ? ""
                : "acqrel: this queue already has a live producer handle");
  EXPECT_EQ(usage_error_of([&] { (void)queue.consumer(); }),
            TypeParam::kManyConsumers
                ? ""
                : "acqrel: this queue already has a live consumer handle");
}

TYPED_TEST(QueueTest, HandlesMoveAndAreReplaced) {
  QueueOf<TypeParam, int> first(4);
  QueueOf<TypeParam, int> second(4);
  auto out = first.producer();
  out.push(1);
  auto moved = std::move(out);
  moved.push(2);
  moved = second.producer();  // Gives up the first queue's role.
  moved.push(9);
  first.producer().push(3);
  for (const int expected : {1, 2, 3})
    EXPECT_EQ(first.consumer().pop().value(), expected);
  EXPECT_EQ(second.consumer().pop().value(), 9);
}

TYPED_TEST(QueueTest, CloseRefusesPushesAndDrains) {
  QueueOf<TypeParam, int> queue(2);
  auto out = queue.producer();
  auto in = queue.consumer();
  std::array items{1, 2};
  out.push_many(items);
  EXPECT_FALSE(queue.is_closed());
  queue.close();
  queue.close();
  EXPECT_TRUE(queue.is_closed());
  EXPECT_EQ(out.try_push(3), Status::closed);
  EXPECT_EQ(in.pop().value(), 1);
  EXPECT_EQ(out.push(3), Status::closed);
  EXPECT_EQ(out.push_many(items), Status::closed);
  EXPECT_EQ(in.try_pop().value(), 2);
  EXPECT_EQ(in.try_pop(), Status::closed);
  EXPECT_EQ(in.pop(), Status::closed);
  EXPECT_EQ(in.pop_many(items), Status::closed);
}

TYPED_TEST(QueueTest, EmptySpansMoveNothingAndNeverWait) {
  QueueOf<TypeParam, int> queue(1);
  EXPECT_EQ(queue.consumer().pop_many({}).value(), 0U);
  queue.producer().push(1);
  EXPECT_EQ(queue.producer().push_many({}).value(), 0U);
  EXPECT_EQ(queue.size(), 1U);
}

// Drives a queue and a std::deque with the same random calls.
template <typename Queue>
class AgainstDeque {
 public:
  AgainstDeque(std::size_t capacity, std::uint64_t start)
      : queue_(capacity, internal::StartAt{start}) {}

  void step(std::mt19937& random) {
    const std::size_t count = 1 + random() % 6;
    switch (random() % 5) {
      case 0:
        push_one();
        break;
      case 1:
        push_many(count);
        break;
      case 2:
        pop_one();
        break;
      case 3:
        pop_many(count);
        break;
      default:
        out_.emplace(renewed(out_).producer());
        in_.emplace(renewed(in_).consumer());
    }
    ASSERT_EQ(queue_.size(), model_.size());
  }

 private:
  template <typename Handle>
  Queue& renewed(std::optional<Handle>& handle) {
    handle.reset();
    return queue_;
  }

  std::size_t room() const { return queue_.capacity() - model_.size(); }

  void push_one() {
    if (room() == 0) {
      ASSERT_EQ(out_->try_push(next_), Status::full);
    } else {
      ASSERT_TRUE(out_->try_push(next_));
      model_.push_back(next_++);
    }
  }

  void push_many(std::size_t count) {
    std::vector<int> items(count);
    std::iota(items.begin(), items.end(), next_);
    const std::size_t fits = std::min(count, room());
    const auto pushed = out_->try_push_many(items);
    ASSERT_EQ(pushed == Status::full, fits == 0);
    ASSERT_EQ(pushed.value_or(0U), fits);
    for (std::size_t i = 0; i < fits; ++i) model_.push_back(next_++);
  }

  void pop_one() {
    const auto item = in_->try_pop();
    ASSERT_EQ(item == Status::empty, model_.empty());
    if (item) expect_next(*item);
  }

  void pop_many(std::size_t count) {
    std::vector<int> items(count);
    const auto popped = in_->try_pop_many(items);
    ASSERT_EQ(popped == Status::empty, model_.empty());
    ASSERT_EQ(popped.value_or(0U), std::min(count, model_.size()));
    for (std::size_t i = 0; i < popped.value_or(0U); ++i) expect_next(items[i]);
  }

  void expect_next(int item) {
    ASSERT_EQ(item, model_.front());
    model_.pop_front();
  }

  Queue queue_;
  std::optional<typename Queue::Producer> out_ = queue_.producer();
  std::optional<typename Queue::Consumer> in_ = queue_.consumer();
  std::deque<int> model_;
  int next_ = 0;
};

TYPED_TEST(QueueTest, RandomCallsMatchADequeAlsoWhereIndicesWrap) {
  std::mt19937 random(1);
  constexpr std::uint64_t kMax = std::numeric_limits<std::uint64_t>::max();
  for (const std::uint64_t start :
       {std::uint64_t{0}, kMax - 20, kMax / 2 - 20, kMax / 4 - 20}) {
    for (const std::size_t capacity : {1U, 2U, 8U, 64U}) {
      AgainstDeque<QueueOf<TypeParam, int>> pair(capacity, start);
      for (int step = 0; step < 2000; ++step) {
        ASSERT_NO_FATAL_FAILURE(pair.step(random))
            << "start " << start << ", capacity " << capacity << ", step "
            << step;
      }
    }
  }
}

}  // namespace
}  // namespace acqrel::test
