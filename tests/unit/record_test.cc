// The record queues, as one thread sees them.

#include <chrono>
#include <cstdint>
#include <deque>
#include <random>

#include <gtest/gtest.h>

#include "tests/support/records.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

template <typename Queue>
class RecordTest : public testing::Test {};
TYPED_TEST_SUITE(RecordTest, RecordQueues);

TYPED_TEST(RecordTest, AnEmptyQueueTakesEveryLengthAtEveryOffset) {
  for (const std::size_t request : {1U, 32U, 33U, 256U}) {
    const std::size_t capacity = TypeParam(request).capacity();
    ASSERT_GE(TypeParam(request).max_record_size(), capacity / 4);
    for (std::uint64_t offset = 0; offset < capacity; offset += 8) {
      for (std::size_t size = 0; size <= TypeParam(request).max_record_size();
           ++size) {
        TypeParam queue(request, internal::StartAt{offset - capacity});
        auto in = queue.consumer();
        const Bytes record = record_for(offset, size);
        ASSERT_TRUE(queue.producer().try_push(record));
        const auto seen = in.try_peek();
        ASSERT_EQ(copy_of(seen.value()), record);
        ASSERT_EQ(reinterpret_cast<std::uintptr_t>(seen->data()) % 8, 0U);
        in.release();
        ASSERT_EQ(in.try_peek(), Status::empty);
        ASSERT_EQ(queue.size(), 0U);
      }
    }
  }
}

TYPED_TEST(RecordTest, TooLargeComesAtOnceFromEveryForm) {
  TypeParam queue(64);
  auto out = queue.producer();
  const Bytes record(queue.max_record_size() + 1);
  EXPECT_EQ(out.push(record), Status::too_large);
  EXPECT_EQ(out.try_push(record), Status::too_large);
  EXPECT_EQ(out.try_push_for(record, 1h), Status::too_large);
  EXPECT_EQ(out.reserve(~std::size_t{0}), Status::too_large);
  EXPECT_EQ(out.try_reserve_until(record.size(),
                                  std::chrono::steady_clock::now() + 1h),
            Status::too_large);
}

TYPED_TEST(RecordTest, MisuseIsAnErrorThatLosesNothing) {
  TypeParam queue(64);
  auto out = queue.producer();
  auto in = queue.consumer();
  EXPECT_THROW(out.commit(), UsageError);
  EXPECT_THROW(in.release(), UsageError);
  ASSERT_TRUE(out.reserve(3));
  EXPECT_THROW(out.commit(4), UsageError);
  out.commit();
  EXPECT_EQ(in.peek()->size(), 3U);
  EXPECT_EQ(in.peek()->size(), 3U);
  in.release();
  EXPECT_THROW(in.release(), UsageError);
}

TYPED_TEST(RecordTest, EvenARefusedCallDropsAnOpenReservation) {
  for (const bool pushes : {false, true}) {
    TypeParam queue(64);
    auto out = queue.producer();
    ASSERT_TRUE(out.reserve(8));
    EXPECT_EQ(pushes ? out.push(Bytes(99)).error() : out.reserve(99).error(),
              Status::too_large);
    EXPECT_THROW(out.commit(), UsageError);
    EXPECT_EQ(queue.consumer().try_peek(), Status::empty);
  }
}

TYPED_TEST(RecordTest, AReservationEndsWithItsHandle) {
  TypeParam queue(64);
  for (int i = 0; i < 20; ++i) {
    auto out = queue.producer();
    ASSERT_TRUE(out.try_reserve(queue.max_record_size()));
    const auto moved = std::move(out);
  }
  EXPECT_EQ(queue.consumer().try_peek(), Status::empty);
}

TYPED_TEST(RecordTest, TimeoutsAndClose) {
  TypeParam queue(32);
  auto out = queue.producer();
  auto in = queue.consumer();
  EXPECT_EQ(in.try_peek_for(1ms), Status::timeout);
  while (out.try_push(Bytes(8))) {
  }
  EXPECT_EQ(out.try_push({}), Status::full);
  EXPECT_EQ(out.try_reserve_for(1, 1ms), Status::timeout);
  queue.close();
  EXPECT_EQ(out.push({}), Status::closed);
  int records = 0;
  for (; in.peek(); in.release()) ++records;
  EXPECT_EQ(records, 2);
  EXPECT_EQ(in.try_peek(), Status::closed);
}

TYPED_TEST(RecordTest, RandomCallsMatchADeque) {
  std::mt19937 random(1);
  TypeParam queue(128, internal::StartAt{0 - std::uint64_t{4096}});
  auto out = queue.producer();
  auto in = queue.consumer();
  std::deque<Bytes> model;
  for (std::uint64_t step = 0; step < 20'000; ++step) {
    const std::size_t size = random() % (queue.max_record_size() + 1);
    if (random() % 2 == 0) {
      const auto record = in.try_peek();
      ASSERT_EQ(record == Status::empty, model.empty());
      if (!record) continue;
      ASSERT_EQ(copy_of(*record), model.front());
      in.release();
      model.pop_front();
    } else if (const auto room = out.try_reserve(size)) {
      std::ranges::copy(record_for(step, size), room->begin());
      if (random() % 4 == 0) {
        out.abandon();
      } else {
        model.push_back(
            record_for(step, random() % 2 == 0 ? size : random() % (size + 1)));
        out.commit(model.back().size());
      }
    } else {
      ASSERT_EQ(room, Status::full);
      ASSERT_FALSE(model.empty());
    }
  }
}

TEST(MpscRecords, AReservationHoldsUpOnlyTheRecordsBehindIt) {
  for (const bool commits : {false, true}) {
    MpscRecordQueue<> queue(256);
    auto slow = queue.producer();
    auto in = queue.consumer();
    std::ranges::copy(record_for(1, 64), slow.reserve(64)->begin());
    EXPECT_TRUE(queue.producer().try_push(record_for(2, 8)));
    queue.close();
    EXPECT_EQ(in.try_peek(), Status::busy);
    if (commits) {
      EXPECT_TRUE(slow.commit(9));
      EXPECT_EQ(copy_of(in.try_peek().value()), record_for(1, 9));
      in.release();
    }
    slow.abandon();
    EXPECT_EQ(copy_of(in.try_peek().value()), record_for(2, 8));
    in.release();
    EXPECT_EQ(in.try_peek(), Status::closed);
  }
}

}  // namespace
}  // namespace acqrel::test
