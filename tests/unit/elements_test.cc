// The typed queues with awkward element types.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/items.h"
#include "tests/support/queues.h"

namespace acqrel::test {
namespace {

template <typename K>
class ElementsTest : public testing::Test {
 protected:
  void TearDown() override {
    EXPECT_TRUE(Throwing::alive.empty()) << "an element was never destroyed";
    EXPECT_EQ(Throwing::throw_in, 0);
  }

  static std::vector<int> drain(QueueOf<K, Throwing>& queue) {
    std::vector<int> values;
    auto in = queue.consumer();
    while (const auto item = in.try_pop()) values.push_back(item->value());
    return values;
  }
};
TYPED_TEST_SUITE(ElementsTest, Kinds);

// NOLINTBEGIN(bugprone-use-after-move): a refused push must not move.
TYPED_TEST(ElementsTest, ARefusedPushLeavesAMoveOnlyArgumentUntouched) {
  QueueOf<TypeParam, std::unique_ptr<int>> queue(1);
  auto out = queue.producer();
  ASSERT_TRUE(out.push(std::make_unique<int>(1)));
  auto item = std::make_unique<int>(2);
  if (queue.capacity() == 1) {
    EXPECT_EQ(out.try_push(std::move(item)), Status::full);
    EXPECT_EQ(out.try_push_for(std::move(item), std::chrono::microseconds(1)),
              Status::timeout);
  }
  queue.close();
  EXPECT_EQ(out.push(std::move(item)), Status::closed);
  EXPECT_NE(item, nullptr);
  EXPECT_EQ(*queue.consumer().pop().value(), 1);
}
// NOLINTEND(bugprone-use-after-move)

struct alignas(256) Aligned {
  Aligned(int a, int b)
      : sum(a + b), misplaced(reinterpret_cast<std::uintptr_t>(this) % 256) {}
  int sum;
  std::uintptr_t misplaced;
};

TYPED_TEST(ElementsTest, OverAlignedElementsAreBuiltInAlignedSlots) {
  QueueOf<TypeParam, Aligned> queue(2);
  for (int i = 0; i < 5; ++i) {
    ASSERT_TRUE(queue.producer().emplace(i, 10));
    const auto item = queue.consumer().pop();
    EXPECT_EQ(item->sum, i + 10);
    EXPECT_EQ(item->misplaced, 0U);
  }
}

TYPED_TEST(ElementsTest, TheSecondOfThreePushesThrows) {
  QueueOf<TypeParam, Throwing> queue(2);
  auto out = queue.producer();
  out.emplace(1);
  Throwing::throw_in = 1;
  EXPECT_THROW(out.emplace(2), std::runtime_error);
  EXPECT_EQ(queue.size(), 1U);
  EXPECT_TRUE(out.try_emplace(3));
  EXPECT_EQ(this->drain(queue), (std::vector{1, 3}));
}

TYPED_TEST(ElementsTest, APopThatThrowsLeavesTheItemQueued) {
  QueueOf<TypeParam, Throwing> queue(2);
  queue.producer().emplace(1);
  queue.producer().emplace(2);
  Throwing::throw_in = 1;
  EXPECT_THROW(queue.consumer().pop(), std::runtime_error);
  EXPECT_EQ(this->drain(queue), (std::vector{1, 2}));
}

TYPED_TEST(ElementsTest, APopMovesTheItemOnlyOnce) {
  QueueOf<TypeParam, Throwing> queue(2);
  queue.producer().emplace(1);
  Throwing::throw_in =
      2;  // A second move would throw, with the slot already free.
  EXPECT_EQ(queue.consumer().pop()->value(), 1);
  Throwing::throw_in = 0;
}

TYPED_TEST(ElementsTest, PopIntoAssignsOnceOrLeavesTheItemQueued) {
  QueueOf<TypeParam, Throwing> queue(2);
  queue.producer().emplace(1);
  queue.producer().emplace(2);
  Throwing item(0);
  Throwing::throw_in = 1;
  EXPECT_THROW(queue.consumer().pop_into(item), std::runtime_error);
  Throwing::throw_in = 2;
  EXPECT_TRUE(queue.consumer().pop_into(item));
  Throwing::throw_in = 0;
  EXPECT_EQ(item.value(), 1);
  EXPECT_EQ(this->drain(queue), std::vector{2});
}

TYPED_TEST(ElementsTest, BulkCallsKeepWhatCameBeforeAThrow) {
  QueueOf<TypeParam, Throwing> queue(4);
  std::vector<Throwing> items{Throwing(1), Throwing(2), Throwing(3),
                              Throwing(4)};
  Throwing::throw_in = 4;
  std::size_t pushed = 9;
  EXPECT_THROW(queue.producer().push_many(items, pushed), std::runtime_error);
  EXPECT_EQ(pushed, 3U);
  EXPECT_EQ(queue.size(), 3U);

  items.assign(3, Throwing(0));
  Throwing::throw_in = 2;
  EXPECT_EQ(queue.consumer().pop_many(items).value(), 1U);
  Throwing::throw_in = 1;
  EXPECT_THROW(queue.consumer().pop_many(items), std::runtime_error);
  EXPECT_EQ(items[0].value(), 1);
  EXPECT_EQ(this->drain(queue), (std::vector{2, 3}));
}

TYPED_TEST(ElementsTest, RetriesOfBulkCallsNeitherDropNorRepeat) {
  std::vector<Throwing> items;
  items.reserve(8);
  for (int i = 0; i < 8; ++i) items.emplace_back(i);
  for (int throw_in = 1; throw_in <= 8; ++throw_in) {
    // An unbounded queue's calls then span several segments.
    QueueOf<TypeParam, Throwing> queue(
        std::is_same_v<TypeParam, Unbounded> ? 2 : 8);
    std::size_t pushed = 0;
    Throwing::throw_in = throw_in;
    EXPECT_THROW((void)queue.producer().try_push_many(items, pushed),
                 std::runtime_error);
    queue.producer().push_many(std::span(items).subspan(pushed));

    std::vector<Throwing> batch(8, Throwing(-1));
    Throwing::throw_in = throw_in;
    for (std::span rest(batch); !rest.empty();) {
      try {
        rest = rest.subspan(queue.consumer().try_pop_many(rest).value());
      } catch (const std::runtime_error&) {
        EXPECT_EQ(throw_in, 1);
      }
    }
    EXPECT_TRUE(std::ranges::equal(batch, items, {}, &Throwing::value,
                                   &Throwing::value));
    EXPECT_EQ(queue.size(), 0U);
  }
}

TYPED_TEST(ElementsTest, TheDestructorDestroysWhatIsLeft) {
  QueueOf<TypeParam, Throwing> queue(4);
  for (int i = 0; i < 7; ++i) {
    queue.producer().emplace(i);
    if (i < 4) queue.consumer().pop();
  }
  EXPECT_EQ(Throwing::alive.size(), 3U);
}

}  // namespace
}  // namespace acqrel::test
