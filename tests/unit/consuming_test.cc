// Range-for, consuming in place, moving in bulk, and text.

#include <array>
#include <iterator>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/items.h"
#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

template <typename K>
class Consume : public testing::Test {};
TYPED_TEST_SUITE(Consume, Kinds);

TYPED_TEST(Consume, RangeForTakesEachItemOnceAndEndsAtAClose) {
  QueueOf<TypeParam, std::unique_ptr<int>> queue(4);
  auto out = queue.producer();
  auto in = queue.consumer();
  static_assert(std::input_iterator<decltype(in.begin())>);
  std::vector<std::unique_ptr<int>> items;
  for (const int number : {1, 2, 3})
    items.push_back(std::make_unique<int>(number));
  EXPECT_EQ(out.push_many(as_moved(items)).value(), 3U);
  out.close();
  EXPECT_TRUE(in.is_closed());
  std::size_t count = 0;
  for (auto& item : in) {
    EXPECT_EQ(queue.size(), 2U) << "the body holds no slot";
    items[count++] = std::move(item);
    break;
  }
  for (auto& item : in) items.at(count++) = std::move(item);
  EXPECT_EQ(*items[0] * 100 + *items[1] * 10 + *items[2], 123);
}

TYPED_TEST(Consume, AnItemIsConsumedEvenIfItCannotMoveOrTheFunctionThrows) {
  QueueOf<TypeParam, Throwing> queue(4);
  auto in = queue.consumer();
  for (const int number : {1, 2, 3}) queue.producer().emplace(number);
  Throwing::throw_in = 1;
  EXPECT_THROW(*in.begin(), std::runtime_error);
  EXPECT_TRUE(in.consume([](Throwing& item) { EXPECT_EQ(item.value(), 1); }));
  EXPECT_THROW(
      in.try_consume_all([](Throwing&) { throw std::range_error(""); }),
      std::range_error);
  EXPECT_EQ(Throwing::alive.size(), 1U);
  EXPECT_EQ(in.pop()->value(), 3);
  const auto never = [](Throwing&) { ADD_FAILURE(); };
  EXPECT_EQ(in.try_consume(never), Status::empty);
  EXPECT_EQ(in.try_consume_for(never, std::chrono::seconds(0)),
            Status::timeout);
  in.close();
  EXPECT_EQ(in.try_consume_all(never), Status::closed);
}

TYPED_TEST(Consume, AnElementNeedNotMoveAtAll) {
  QueueOf<TypeParam, std::mutex> queue(1);
  queue.producer().emplace();
  EXPECT_TRUE(queue.consumer().consume(
      [](std::mutex& item) { const std::lock_guard held(item); }));
  EXPECT_EQ(queue.size(), 0U);
}

template <typename Q>
class ConsumeAll : public testing::Test {};
TYPED_TEST_SUITE(ConsumeAll, StructuresOn<arch::DefaultBackend>);

TYPED_TEST(ConsumeAll, StopsAtWhatWasThere) {
  TypeParam queue(128);
  auto in = reader_of(queue);
  auto out = queue.producer();
  if constexpr (requires { in.begin(); }) {
    for (std::size_t count = 1; count <= 3; ++count) {
      try_send(out);
      for (int lap = 0; lap < 100; ++lap)
        ASSERT_EQ(in.try_consume_all([&](const auto&) {
                      EXPECT_EQ(try_send(out), Status{});
                    }).value(),
                  count);
    }
    if (internal::kDebug) {
      EXPECT_THROW(in.consume([&](const auto&) { try_receive(in); }),
                   UsageError);
      EXPECT_EQ(try_receive(in), Status{});
    }
  }
}

TEST(ConsumeInPlace, AllCrossesSegments) {
  UnboundedQueue<int> queue(2);
  queue.producer().push_many(std::array{1, 2, 3, 4, 5});
  EXPECT_EQ(queue.consumer()
                .try_consume_all([&](int) { queue.producer().push(0); })
                .value(),
            5U);
}

TEST(ConsumeInPlace, ASlotThatIsLentIsBusyAndNotFull) {
  MpmcQueue<int> queue(1);
  auto out = queue.producer();
  out.push(1);
  queue.consumer().consume(
      [&](int) { EXPECT_EQ(out.try_push(2), Status::busy); });
}

TEST(ConsumeInPlace, SubscribersShareOneConstItem) {
  BroadcastQueue<std::string> queue(1, 2);
  std::array readers{queue.subscribe(), queue.subscribe()};
  queue.producer().push("item");
  std::vector<const std::string*> seen;
  for (auto& in : readers) {
    in.consume([&](auto& item) {
      static_assert(std::is_same_v<decltype(item), const std::string&>);
      seen.push_back(&item);
    });
  }
  EXPECT_EQ(seen.at(0), seen.at(1));
}

TEST(ConsumeInPlace, ALagIsReportedButEndsNoLoop) {
  LossyBroadcastQueue<int> feed(2);
  auto in = feed.subscribe();
  auto out = feed.producer();
  out.push_many(std::array{1, 2});
  EXPECT_EQ(
      in.try_consume_all([&](int) { out.push_many(std::array{3, 4}); }).value(),
      1U);
  EXPECT_EQ(in.consume([](int) {}), Status::lagged);
  out.push(5);
  out.close();
  std::vector<int> seen;
  for (const int item : in) seen.push_back(item);
  EXPECT_EQ(seen, (std::vector{4, 5}));
  EXPECT_EQ(in.missed(), 2U);
}

TEST(MovingInBulk, LeavesWhatIsRefused) {
  MpscQueue<std::unique_ptr<int>> queue(1);
  std::array items{std::make_unique<int>(1), std::make_unique<int>(2)};
  EXPECT_EQ(queue.producer().try_push_many(as_moved(items)).value(), 1U);
  EXPECT_TRUE(items[0] == nullptr && items[1] != nullptr);
}

template <typename Q>
void carry_text() {
  Q queue(128);
  auto out = queue.producer();
  auto in = queue.consumer();
  EXPECT_TRUE(out.push("one") && out.try_push(std::string("two")) &&
              out.push({}));
  std::string_view("four").copy(as_chars(*out.reserve(4)).data(), 4);
  out.commit();
  out.close();
  std::string seen;
  in.consume([&](std::string_view text) { seen += text; });
  for (const auto record : in) {
    seen += as_text(record);
    break;
  }
  for (const auto record : in) seen += "," + std::string(as_text(record));
  EXPECT_EQ(seen, "onetwo,,four");
}

TEST(Text, NeedsNoCast) {
  carry_text<SpscRecordQueue<>>();
  carry_text<MpscRecordQueue<>>();
  ByteStream<> stream(8);
  stream.producer().write("text");
  EXPECT_EQ(as_text(*stream.consumer().peek()), "text");
}

}  // namespace
}  // namespace acqrel::test
