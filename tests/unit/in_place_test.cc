// Reserve and commit, peek and release.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <memory>
#include <random>

#include <gtest/gtest.h>

#include "tests/support/queues.h"

namespace acqrel {
namespace {

class InPlaceTest : public testing::Test {
 protected:
  SpscQueue<std::size_t> queue_{8};
  SpscQueue<std::size_t>::Producer out_ = queue_.producer();
  SpscQueue<std::size_t>::Consumer in_ = queue_.consumer();
};

TEST_F(InPlaceTest, SpansStopAtTheRequestTheOtherSideAndTheEndOfTheArray) {
  std::mt19937 random(1);
  std::size_t written = 0;
  std::size_t read = 0;
  for (int step = 0; step < 5000; ++step) {
    const std::size_t wanted = 1 + random() % 10;
    const auto slots = out_.try_reserve(wanted);
    ASSERT_EQ(slots == Status::full, written - read == 8);
    if (slots) {
      ASSERT_EQ(slots->size(),
                std::min({wanted, 8 - (written - read), 8 - written % 8}));
      const std::size_t count = random() % (slots->size() + 1);
      for (std::size_t& slot : slots->first(count)) slot = written++;
      ASSERT_TRUE(out_.commit(count));
    }
    const auto items = in_.try_peek();
    ASSERT_EQ(items == Status::empty, written == read);
    if (items) {
      ASSERT_EQ(items->size(), std::min(written - read, 8 - read % 8));
      const std::size_t count = random() % (items->size() + 1);
      for (const std::size_t item : items->first(count))
        ASSERT_EQ(item, read++);
      in_.release(count);
    }
  }
}

TEST_F(InPlaceTest, GoingBeyondTheSpanIsAUsageErrorThatChangesNothing) {
  EXPECT_THROW(out_.commit(1), UsageError);
  ASSERT_TRUE(out_.try_reserve(3));
  out_.commit(2);
  EXPECT_THROW(out_.commit(2), UsageError);
  EXPECT_THROW(in_.release(1), UsageError);
  ASSERT_TRUE(in_.try_peek(1));
  EXPECT_THROW(in_.release(2), UsageError);
  EXPECT_EQ(queue_.size(), 2U);
}

TEST_F(InPlaceTest, CloseRefusesACommitAndPeekDrains) {
  out_.push(1U);
  ASSERT_TRUE(out_.reserve(1));
  queue_.close();
  EXPECT_EQ(out_.commit(1), Status::closed);
  EXPECT_EQ(out_.try_reserve(1), Status::closed);
  EXPECT_EQ(in_.peek()->size(), 1U);
  in_.release(1);
  EXPECT_EQ(in_.peek(), Status::closed);
}

template <typename K>
class OneConsumer : public testing::Test {};
using OneConsumerKinds =
    testing::Types<test::Spsc, test::LowLatency, test::Mpsc, test::FanIn>;
TYPED_TEST_SUITE(OneConsumer, OneConsumerKinds);

TYPED_TEST(OneConsumer, PeeksAtAnyItemAndAReleaseDestroysIt) {
  const auto token = std::make_shared<int>();
  test::QueueOf<TypeParam, std::pair<int, std::shared_ptr<int>>> queue(4);
  auto out = queue.producer();
  auto in = queue.consumer();
  ASSERT_TRUE((test::QueueOf<TypeParam, int>(1).consumer().release(0)));
  std::mt19937 random(1);
  int pushed = 0;
  int gone = 0;
  for (int step = 0; step < 1000; ++step) {
    for (auto left = random() % 3; left != 0; --left) {
      if (out.try_emplace(pushed, token)) ++pushed;
    }
    const auto items = in.try_peek();
    ASSERT_EQ(items == Status::empty, pushed == gone);
    if (!items) continue;
    ASSERT_EQ(items->front().first, gone);
    ASSERT_THROW(in.release(items->size() + 1), UsageError);
    if (random() % 4 == 0) {
      ASSERT_EQ(in.try_pop()->first, gone++);
    } else {
      const std::size_t count = random() % (items->size() + 1);
      in.release(count);
      gone += static_cast<int>(count);
    }
    ASSERT_EQ(token.use_count() - 1, pushed - gone);
  }
}

TYPED_TEST(OneConsumer, APeekCanTimeOut) {
  test::QueueOf<TypeParam, int> queue(4);
  auto in = queue.consumer();
  EXPECT_EQ(in.try_peek_for(std::chrono::microseconds(1)), Status::timeout);
  queue.producer().push_many(std::array{1, 2});
  EXPECT_EQ(in.try_peek_until(std::chrono::steady_clock::now(), 1)->size(), 1U);
}

TEST(BulkCopy, AnItemMayHaveAnAddressOperatorOfItsOwn) {
  struct Shy {
    void operator&() const = delete;  // NOLINT(google-runtime-operator)
    int number;
  };
  SpscQueue<Shy> queue(2, internal::StartAt{1});
  std::array<Shy, 2> items{};
  queue.producer().push_many(std::array{Shy{1}, Shy{2}});
  EXPECT_EQ(queue.consumer().pop_many(items).value(), 2U);
  EXPECT_EQ(items[1].number, 2);
}

}  // namespace
}  // namespace acqrel
