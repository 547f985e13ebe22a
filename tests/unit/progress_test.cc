// What other threads can do while one is stopped between its claim and its
// publication. docs/queues.md has the guarantees.

#include <array>
#include <chrono>
#include <functional>
#include <latch>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/queues.h"

namespace acqrel::test {
namespace {

thread_local std::function<void()> inside_next_copy;

struct Item {
  explicit Item(int number) : value(number) {}
  Item(const Item& other) : value(other.value) {
    if (inside_next_copy) std::exchange(inside_next_copy, nullptr)();
  }
  Item& operator=(const Item&) = default;

  int value;
};

enum class Then { finishes, throws };

// Runs `meanwhile` while another thread is stopped inside `operation`.
void with_stopped(const std::function<void()>& operation, Then then,
                  const std::function<void()>& meanwhile) {
  std::latch stopped(1);
  std::latch resume(1);
  const std::jthread thread([&] {
    inside_next_copy = [&] {
      stopped.count_down();
      resume.wait();
      if (then == Then::throws) throw std::runtime_error("copy");
    };
    if (then == Then::throws) {
      EXPECT_THROW(operation(), std::runtime_error);
    } else {
      operation();
    }
  });
  stopped.wait();
  meanwhile();
  resume.count_down();
}

template <typename Queue>
std::vector<int> drain(Queue& queue) {
  std::vector<int> values;
  for (auto in = queue.consumer(); const auto item = in.try_pop();) {
    values.push_back(item->value);
  }
  return values;
}

template <typename K>
class ManyProducers : public testing::Test {};
using ProducerKinds = testing::Types<Mpsc, Mpmc, Unbounded>;
TYPED_TEST_SUITE(ManyProducers, ProducerKinds);

template <typename K>
class ManyConsumers : public testing::Test {};
using ConsumerKinds = testing::Types<Spmc, Mpmc, Unbounded>;
TYPED_TEST_SUITE(ManyConsumers, ConsumerKinds);

TYPED_TEST(ManyProducers, AStoppedPushHoldsUpOnlyTheItemsBehindIt) {
  QueueOf<TypeParam, Item> queue(4);
  queue.producer().emplace(1);
  with_stopped([&] { queue.producer().push(Item(2)); }, Then::finishes,
               [&] {
                 EXPECT_TRUE(queue.producer().try_emplace(3));
                 auto in = queue.consumer();
                 EXPECT_EQ(in.try_pop()->value, 1);
                 EXPECT_EQ(in.try_pop(), Status::busy);
                 EXPECT_EQ(in.try_pop_for(std::chrono::milliseconds(1)),
                           Status::timeout);
                 queue.close();
                 EXPECT_EQ(in.try_pop(), Status::busy);
               });
  EXPECT_EQ(drain(queue), (std::vector{2, 3}));
  EXPECT_EQ(queue.consumer().try_pop(), Status::closed);
}

TYPED_TEST(ManyProducers, ABulkPushHasClaimedAllOfItsSlots) {
  QueueOf<TypeParam, Item> queue(4);
  const std::array items{Item(1), Item(2), Item(3)};
  with_stopped([&] { queue.producer().push_many(items); }, Then::finishes,
               [&] { queue.producer().emplace(4); });
  EXPECT_EQ(drain(queue), (std::vector{1, 2, 3, 4}));
}

TYPED_TEST(ManyProducers, AThrowBehindOtherClaimsLosesNoItemAndNoSlot) {
  QueueOf<TypeParam, Item> queue(4);
  const std::array items{Item(1), Item(2)};
  with_stopped([&] { queue.producer().push_many(items); }, Then::throws,
               [&] { queue.producer().emplace(3); });
  EXPECT_EQ(queue.size(), 1U);
  EXPECT_EQ(drain(queue), (std::vector{3}));
  EXPECT_EQ(queue.size(), 0U);
  for (int i = 0; i < 4; ++i) EXPECT_TRUE(queue.producer().try_emplace(i));
}

TYPED_TEST(ManyConsumers, AStoppedPopHoldsUpOnlyItsOwnSlot) {
  QueueOf<TypeParam, Item> queue(2);
  auto out = queue.producer();
  out.push_many(std::array{Item(1), Item(2)});
  with_stopped([&] { EXPECT_EQ(queue.consumer().pop()->value, 1); },
               Then::finishes,
               [&] {
                 EXPECT_EQ(queue.consumer().try_pop()->value, 2);
                 // The stopped copy could still throw, and put its item back.
                 EXPECT_EQ(queue.consumer().try_pop(), Status::busy);
                 const auto pushed = out.try_emplace(3);
                 EXPECT_TRUE(queue.capacity() == 2 ? pushed == Status::busy
                                                   : pushed.has_value());
               });
  EXPECT_TRUE(out.try_emplace(4));
}

TYPED_TEST(ManyConsumers, AnItemThatCouldNotBeTakenGoesOutNext) {
  QueueOf<TypeParam, Item> queue(4);
  queue.producer().push_many(std::array{Item(1), Item(2), Item(3)});
  with_stopped([&] { queue.consumer().pop(); }, Then::throws,
               [&] { EXPECT_EQ(queue.consumer().try_pop()->value, 2); });
  EXPECT_EQ(queue.size(), 2U);
  EXPECT_EQ(drain(queue), (std::vector{1, 3}));
}

TYPED_TEST(ManyConsumers, NotDrainedWhileAnItemCanComeBack) {
  for (const Then then : {Then::finishes, Then::throws}) {
    QueueOf<TypeParam, Item> queue(4);
    queue.producer().emplace(1);
    queue.close();
    with_stopped(
        [&] { queue.consumer().pop(); }, then,
        [&] {
          EXPECT_EQ(queue.consumer().try_pop(), Status::busy);
          EXPECT_EQ(queue.consumer().try_pop_for(std::chrono::milliseconds(1)),
                    Status::timeout);
        });
    EXPECT_EQ(drain(queue).size(), then == Then::throws ? 1U : 0U);
    EXPECT_EQ(queue.consumer().try_pop(), Status::closed);
  }
}

TEST(MpmcProgress, NotFullWhileTheLastPushCanGiveItsSlotBack) {
  MpmcQueue<Item> queue(2);
  queue.producer().emplace(1);
  with_stopped(
      [&] { queue.producer().push(Item(2)); }, Then::throws,
      [&] { EXPECT_EQ(queue.producer().try_emplace(3), Status::busy); });
  EXPECT_TRUE(queue.producer().try_emplace(3));
  EXPECT_EQ(queue.producer().try_emplace(4), Status::full);
}

TEST(UnboundedProgress, ASegmentIsKeptUntilNoItemCanComeBack) {
  UnboundedQueue<Item> queue(1);
  queue.producer().push_many(std::array{Item(1), Item(2)});
  with_stopped([&] { queue.consumer().pop(); }, Then::throws,
               [&] { EXPECT_EQ(queue.consumer().try_pop(), Status::busy); });
  EXPECT_EQ(drain(queue), (std::vector{1, 2}));
}

TEST(UnboundedProgress, AStoppedPushHoldsUpNoOtherPush) {
  UnboundedQueue<Item> queue(2);
  with_stopped([&] { queue.producer().push(Item(0)); }, Then::finishes,
               [&] {
                 for (int i = 1; i < 6; ++i)
                   EXPECT_TRUE(queue.producer().try_emplace(i));
               });
  EXPECT_EQ(drain(queue), (std::vector{0, 1, 2, 3, 4, 5}));
}

TEST(SpscProgress, AStoppedCallHasNotHappenedYet) {
  SpscQueue<Item> queue(1);
  with_stopped([&] { queue.producer().push(Item(1)); }, Then::finishes,
               [&] { EXPECT_EQ(queue.consumer().try_pop(), Status::empty); });
  with_stopped(
      [&] { queue.consumer().pop(); }, Then::finishes,
      [&] { EXPECT_EQ(queue.producer().try_emplace(2), Status::full); });
}

}  // namespace
}  // namespace acqrel::test
