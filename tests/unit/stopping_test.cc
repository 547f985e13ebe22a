// Stop tokens, and the bulk calls with a time limit.

#include <array>
#include <chrono>
#include <functional>
#include <span>
#include <stop_token>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "tests/support/structures.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

// The thread's destructor requests the stop, and hangs if that is missed.
void expect_cancelled(
    const std::function<Status(const std::stop_token&)>& call) {
  const std::jthread waiter([&](const std::stop_token& stop) {
    EXPECT_EQ(call(stop), Status::cancelled);
  });
  let_waiters_settle();
}

std::stop_token stopped_token() {
  const std::stop_source source;
  source.request_stop();
  return source.get_token();
}

template <typename Q>
class Stopping : public testing::Test {};
TYPED_TEST_SUITE(Stopping, StructuresOn<arch::DefaultBackend>);

TYPED_TEST(Stopping, EndsAWaitAndChangesNothing) {
  TypeParam queue(64);
  auto in = reader_of(queue);
  auto out = queue.producer();
  expect_cancelled([&](const auto& stop) { return receive(in, stop); });
  EXPECT_EQ(send(out, stopped_token()), Status::cancelled);
  EXPECT_EQ(try_receive(in), Status::empty);
  EXPECT_EQ(send(out, std::stop_token()), Status{});
  EXPECT_EQ(receive(in, stopped_token()), Status::cancelled);
  EXPECT_EQ(receive(in, std::stop_token()), Status{});
  if (fill(out))
    expect_cancelled([&](const auto& stop) { return send(out, stop); });
  EXPECT_FALSE(queue.is_closed());
}

template <typename Wait>
void stop_every_typed_call() {
  SpscQueue<int, Wait> queue(2);
  auto in = queue.consumer();
  auto out = queue.producer();
  std::array<int, 3> items{};
  expect_cancelled([&](auto stop) { return in.pop(stop).error(); });
  expect_cancelled(
      [&](auto stop) { return in.pop_into(items[0], stop).error(); });
  expect_cancelled([&](auto stop) { return in.pop_many(items, stop).error(); });
  expect_cancelled([&](auto stop) { return in.peek(stop).error(); });
  expect_cancelled([&](auto stop) {
    for (const int item : in.until(stop)) ADD_FAILURE() << item;
    return Status::cancelled;
  });
  out.push(1);
  {
    const std::jthread waiter([&](const std::stop_token& stop) {
      EXPECT_EQ(out.push_many(items, stop).value(), 1U);
    });
    while (queue.size() != 2) std::this_thread::yield();
  }
  expect_cancelled([&](auto stop) { return out.emplace(stop, 1).error(); });
  expect_cancelled([&](auto stop) { return out.reserve(1, stop).error(); });
}

TEST(StopToken, ReachesEveryCallUnderEveryPolicy) {
  stop_every_typed_call<SleepWait>();
  stop_every_typed_call<BlockWait>();
  stop_every_typed_call<NapWait>();
  stop_every_typed_call<YieldWait>();
  stop_every_typed_call<SpinWait>();
}

TEST(StopToken, IsStillAnArgumentForAnElementThatTakesOne) {
  SpscQueue<std::stop_token> queue(1);
  EXPECT_TRUE(queue.producer().emplace(stopped_token()));
  EXPECT_TRUE(queue.consumer().pop()->stop_requested());
}

TEST(StopToken, ReachesRecordsAndTheCollector) {
  SpscRecordQueue<> records(32);
  auto out = records.producer();
  expect_cancelled(
      [&](auto stop) { return records.consumer().peek(stop).error(); });
  fill(out);
  expect_cancelled([&](auto stop) { return out.reserve(8, stop).error(); });
  BroadcastQueue<int> queue(1, 1);
  expect_cancelled([&](auto stop) {
    return queue.collector().run(stop), Status::cancelled;
  });
}

TEST(StopToken, ReachesASeqlockThatAWriterHolds) {
  Seqlock<int> lock(1);
  lock.update([&](int& value) {
    expect_cancelled([&](auto stop) { return lock.load(stop).error(); });
    expect_cancelled([&](auto stop) { return lock.store(3, stop).error(); });
    expect_cancelled([&](auto stop) {
      return lock.update([](int& other) { other = 4; }, stop).error();
    });
    value = 2;
  });
  EXPECT_EQ(lock.load(std::stop_token()).value(), 2);
}

TEST(StopToken, LeavesTheOtherSleepersAbleToWake) {
  MpmcQueue<int> queue(1);
  const std::jthread other(
      [&] { EXPECT_EQ(queue.consumer().pop().value(), 1); });
  expect_cancelled(
      [&](auto stop) { return queue.consumer().pop(stop).error(); });
  queue.producer().push(1);
}

template <typename K>
class TimedBulk : public testing::Test {};
TYPED_TEST_SUITE(TimedBulk, BoundedKinds);

TYPED_TEST(TimedBulk, MovesWhatItCanInTheTime) {
  QueueOf<TypeParam, int> queue(2);
  auto in = queue.consumer();
  auto out = queue.producer();
  std::array items{1, 2, 3, 4, 5};
  const auto start = std::chrono::steady_clock::now();
  EXPECT_EQ(in.try_pop_many_for(items, 1ms), Status::timeout);
  std::size_t pushed = 0;
  EXPECT_EQ(out.try_push_many_for(items, 1ms, pushed).value(), 2U);
  EXPECT_EQ(pushed, 2U);
  EXPECT_GE(std::chrono::steady_clock::now() - start, 2ms);
  EXPECT_EQ(out.try_push_many_until(items, start), Status::timeout);
  std::array<int, 5> got{};
  EXPECT_EQ(in.try_pop_many_until(got, start).value(), 2U);

  const std::jthread sender([&] {
    EXPECT_EQ(out.try_push_many_for(items, std::chrono::hours::max()).value(),
              5U);
  });
  for (std::span<int> room = got; !room.empty();)
    room = room.subspan(in.try_pop_many_for(room, 1h).value());
  EXPECT_EQ(got, items);
}

}  // namespace
}  // namespace acqrel::test
