// Traffic between processes, and peers that die at chosen points.

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "tests/support/processes.h"
#include "tests/support/queues.h"
#include "tests/support/records.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

template <typename Wait>
class PolicyTest : public testing::Test {};
using Policies = testing::Types<SpinWait, YieldWait, SleepWait, BlockWait>;
TYPED_TEST_SUITE(PolicyTest, Policies);

TYPED_TEST(PolicyTest, AWaiterLearnsOfADeathAndThenOfASuccessor) {
  const Name name;
  const auto queue = Shared<SpscQueue<int, TypeParam>>::create(name, 1);
  auto in = queue->consumer();
  const Child producer([&] {
    auto out = queue->producer();
    out->push(1);
    std::this_thread::sleep_for(80ms);
    die();
  });
  EXPECT_EQ(in->pop().value(), 1);
  EXPECT_EQ(in->pop(), Status::peer_died);
  EXPECT_EQ(in->try_pop_for(0s), Status::peer_died);
  EXPECT_EQ(in->try_pop(), Status::empty);
  queue->producer()->push(2);
  EXPECT_EQ(in->pop().value(), 2);
  EXPECT_EQ(in->try_pop_for(0s), Status::timeout);
}

template <typename K>
class KindTest : public testing::Test {};
TYPED_TEST_SUITE(KindTest, BoundedKinds);

TYPED_TEST(KindTest, AnAbsentOrDepartedPeerIsNotDead) {
  const Name name;
  const auto queue = Shared<QueueOf<TypeParam, int>>::create(name, 1);
  auto in = queue->consumer();
  EXPECT_EQ(in->try_pop_for(60ms), Status::timeout);
  EXPECT_EQ(Child([&] { queue->producer()->push(1); }).wait(), 0);
  EXPECT_EQ(in->pop().value(), 1);
  EXPECT_EQ(in->try_pop_for(0s), Status::timeout);
}

TYPED_TEST(KindTest, AProducerLearnsOfADeadConsumer) {
  const Name name;
  const auto queue = Shared<QueueOf<TypeParam, int>>::create(name, 1);
  until_killed([&] {
    if (const auto handle = queue->consumer()) die();
  });
  auto out = queue->producer();
  EXPECT_TRUE(out->push(1));
  EXPECT_EQ(out->push(2), Status::peer_died);
}

// The sides differ in backend and policy. A sleeper that was not woken would
// still look every 50 ms, so this also counts the waits that long.
TYPED_TEST(KindTest, SleepersAreWokenAcrossProcesses) {
  constexpr int kRounds = 200;
  const Name name;
  auto in = Shared<QueueOf<TypeParam, int>>::create(name, 1)->consumer();
  const Inherited<std::atomic<int>> received;
  Child producer([&] {
    auto out =
        Shared<QueueOf<TypeParam, int, SpinWait, arch::AsmBackend>>::open(name)
            ->producer();
    for (int i = 0; i < kRounds; ++i) {
      while (*received < i) std::this_thread::yield();
      std::this_thread::sleep_for(1ms);
      out->push(i);
    }
  });
  int prompt = 0;
  for (; *received < kRounds; ++*received) {
    const auto start = std::chrono::steady_clock::now();
    ASSERT_EQ(in->pop().value(), *received);
    if (std::chrono::steady_clock::now() - start <
        internal::kWatchInterval * 9 / 10)
      ++prompt;
  }
  EXPECT_GE(prompt, kRounds * 98 / 100);
  EXPECT_EQ(producer.wait(), 0);
}

struct Fatal {
  Fatal() = default;
  explicit Fatal(int number) : value(number) {
    if (number < 0) die();
  }
  int value;
};

TEST(Peers, APushKilledInItsSlotIsSteppedOver) {
  const Name name;
  const auto queue = Shared<MpmcQueue<Fatal>>::create(name, 2);
  auto out = queue->producer();
  auto in = queue->consumer();
  until_killed([&] { queue->producer()->emplace(-1); });
  out->emplace(1);
  EXPECT_EQ(in->try_pop()->value, 1);  // Polling repairs too.
  EXPECT_EQ(queue->size(), 0U);
  EXPECT_EQ(in->try_pop_for(0s), Status::timeout)
      << "a producer is still alive";
  EXPECT_TRUE(out->try_emplace(2) && out->try_emplace(3));
}

TEST(Peers, ASlowRecordIsWaitedForAndADeadOneIsNot) {
  const Name name;
  const auto queue = Shared<MpscRecordQueue<>>::create(name, 256);
  auto slow = queue->producer();
  auto in = queue->consumer();
  until_killed([&] {
    auto out = queue->producer();
    std::ranges::fill(out->reserve(40).value(), std::byte{0x55});
    die();
  });
  std::ranges::copy(record_for(1, 8), slow->reserve(8)->begin());
  queue->producer()->push(record_for(2, 8));
  EXPECT_EQ(in->try_peek_for(60ms), Status::timeout);
  slow->commit();
  for (const std::uint64_t number : {1U, 2U}) {
    EXPECT_EQ(number_in(in->peek().value()), number);
    in->release();
  }
}

TEST(Peers, ADeadSubscriberHoldsNobodyBack) {
  const Name name;
  const auto queue = Shared<BroadcastQueue<int>>::create(name, 2, 2);
  auto out = queue->producer();
  auto in = queue->subscribe();
  until_killed([&] {
    if (const auto handle = queue->subscribe()) die();
  });
  EXPECT_EQ(queue->lags().size(), 2U);
  for (int i = 0; i < 10; ++i) {
    ASSERT_TRUE(out->push(i));
    EXPECT_EQ(in->pop().value(), i);
  }
  EXPECT_EQ(queue->lags().size(), 1U);
}

TEST(Peers, ASeqlockReportsADeadWriterUntilTheNextStore) {
  const Name name;
  const auto lock = Shared<Seqlock<int>>::create(name, 1);
  auto writer = lock->writer();
  until_killed([&] {
    if (const auto handle = lock->writer()) die();
  });
  EXPECT_EQ(lock->load().value(), 1);
  until_killed([&] { lock->writer()->update([](int&) { die(); }); });
  EXPECT_EQ(lock->try_load(), Status::busy);
  EXPECT_EQ(lock->load(), Status::peer_died);
  EXPECT_EQ(writer->update([](int&) {}), Status::peer_died);
  EXPECT_EQ(lock->update([](int&) {}).error().code(), std::errc::owner_dead);
  EXPECT_TRUE(lock->store(2));
  EXPECT_TRUE(writer->update([](int& value) { ++value; }));
  EXPECT_EQ(lock->load().value(), 3);
}

TEST(Peers, ASlowSeqlockWriterIsWaitedFor) {
  const Name name;
  const auto lock = Shared<Seqlock<int>>::create(name, 1);
  const Inherited<std::atomic<bool>> inside;
  const Child slow([&] {
    lock->writer()->update([&](int& value) {
      *inside = true;
      std::this_thread::sleep_for(120ms);
      value = 2;
    });
  });
  while (!*inside) std::this_thread::yield();
  EXPECT_EQ(lock->load().value(), 2);
}

}  // namespace
}  // namespace acqrel::test
