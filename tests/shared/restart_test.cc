// Type tags, and names that pass to another segment.

#include <atomic>
#include <string>
#include <thread>

#include <gtest/gtest.h>

#include "tests/shared/structures.h"
#include "tests/support/processes.h"

namespace acqrel::test {

namespace {

template <typename Q>
class RestartTest : public testing::Test {};
TYPED_TEST_SUITE(RestartTest, SharedQueues);

TEST(Restart, AReadOnlySubscriberCanStartWithTheHistory) {
  using Feed = Shared<LossyBroadcastQueue<int>>;
  const Name name;
  Feed::create(name, 2)->producer()->push_many(std::array{1, 2, 3});
  EXPECT_EQ(
      Feed::open_read_only(name)->subscribe(from_oldest)->try_pop().value(), 2);
}

TYPED_TEST(RestartTest, ATagMustMatchIfOneIsGiven) {
  using Queue = Shared<TypeParam>;
  const Name name;
  create_shared<TypeParam>(name, {.type_tag = "Order/2"});
  EXPECT_TRUE(Queue::open(name) && Queue::open(name, {.type_tag = "Order/2"}));
  expect_error(Queue::open(name, {.type_tag = "Order/3"}),
               SharedErrc::mismatched,
               R"("Order/2", not the type tag "Order/3")");
  expect_error(with_size<TypeParam>([&](auto... size) {
                 return Queue::open_or_create(name, size...,
                                              {.type_tag = "Fill"});
               }),
               SharedErrc::mismatched, "Fill");
}

TYPED_TEST(RestartTest, ReplaceGivesAnOpenEmptyQueueAndOrphansTheOld) {
  using Queue = Shared<TypeParam>;
  const Name name;
  const auto replace = [&](auto... size) {
    return Queue::replace(name, size...).value();
  };
  const Queue old = with_size<TypeParam>(replace);
  auto in = reader_of(old).value();
  auto out = old.producer().value();
  try_send(out);
  old.close();
  EXPECT_FALSE(old.is_orphaned());

  const Queue fresh = with_size<TypeParam>(replace);
  EXPECT_TRUE(old.is_orphaned() && fresh.created());
  EXPECT_FALSE(fresh.is_orphaned() || Queue::open(name)->is_closed());
  EXPECT_EQ(Queue::open(name)->size(), 0U);
  EXPECT_EQ(try_receive(in), Status{});
  ASSERT_TRUE(Queue::remove(name));
  EXPECT_TRUE(fresh.is_orphaned());
}

TEST(Restart, TagsOfAnyLengthAreToldApart) {
  using Latest = Shared<Seqlock<int>>;
  const Name name;
  const std::string start(300, '\n');
  ASSERT_TRUE(Latest::create(name, 1));
  expect_error(Latest::open(name, {.type_tag = "a"}), SharedErrc::mismatched,
               "no type tag");
  ASSERT_TRUE(Latest::replace(name, 2, {.type_tag = start + "a"}));
  expect_error(Latest::open_read_only(name, {.type_tag = start + "b"}),
               SharedErrc::mismatched, "??...");
  EXPECT_EQ(Latest::open(name, {.type_tag = start + "a"})->load().value(), 2);
}

TEST(Restart, TheNameIsNeverMissingAndAFailureChangesNothing) {
  using Queue = Shared<SpscQueue<int>>;
  const Name name;
  const auto first = Queue::create(name, 8);
  EXPECT_FALSE(Queue::replace(name, std::size_t{1} << 50) ||
               first->is_orphaned());
  std::atomic<bool> done = false;
  const std::jthread replacer([&] {
    for (int i = 0; i < 100; ++i) EXPECT_TRUE(Queue::replace(name, 8));
    done = true;
  });
  while (!done) EXPECT_TRUE(Queue::open(name));
}

}  // namespace

}  // namespace acqrel::test
