// Calls end whatever the clock does. This program has a clock of its own.

#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <ctime>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/wait_set.h"
#include "tests/support/structures.h"

namespace {
thread_local bool clock_is_frozen = false;
thread_local std::int64_t clock_readings = 0;
}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  if (!clock_is_frozen)
    return static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  ++clock_readings;
  *time = {.tv_sec = 1000, .tv_nsec = 0};
  return 0;
}

namespace acqrel::test {
namespace {

// Returns how often `function` has read the clock.
std::int64_t with_frozen_clock(auto function) {
  clock_is_frozen = true;
  clock_readings = 0;
  function();
  clock_is_frozen = false;
  return clock_readings;
}

constexpr int kRounds = 100;

template <typename Queue>
std::int64_t readings_in_bursts() {
  Queue queue(4096);
  auto in = reader_of(queue);
  auto out = queue.producer();
  return with_frozen_clock([&] {
    for (int round = 0; round < kRounds; ++round) {
      for (int i = 0; i < 40; ++i) ASSERT_EQ(try_send(out), Status{});
      for (int i = 0; i < 40; ++i) ASSERT_EQ(try_receive(in), Status{});
      ASSERT_EQ(try_receive(in), Status::empty);
    }
  });
}

template <typename Queue>
class FrozenClock : public testing::Test {};
TYPED_TEST_SUITE(FrozenClock, StructuresOn<arch::DefaultBackend>);

// Even a pause that never sees the time pass takes only microseconds.
TYPED_TEST(FrozenClock, TryCallsEnd) {
  EXPECT_LE(readings_in_bursts<TypeParam>(), kRounds * 150);
}

TEST(FrozenClockByPolicy, OnlyACallThatPacesReadsIt) {
  EXPECT_GT((readings_in_bursts<SpscQueue<int>>()), kRounds);
  EXPECT_EQ((readings_in_bursts<SpscQueue<int, Unpaced<>>>()), 0);
  EXPECT_EQ((readings_in_bursts<SpscQueue<int, NapWait>>()), 0);
}

template <typename Queue>
std::int64_t readings_in_a_stream() {
  constexpr int kItems = 4000;
  Queue queue(256);
  std::int64_t of_producer = 0;
  std::thread producer([&] {
    auto out = queue.producer();
    of_producer = with_frozen_clock([&] {
      for (int i = 0; i < kItems; ++i) out.push(i);
    });
  });
  auto in = queue.consumer();
  const std::int64_t of_consumer = with_frozen_clock([&] {
    for (int i = 0; i < kItems; ++i) ASSERT_EQ(in.pop().value(), i);
  });
  producer.join();
  return of_producer + of_consumer;
}

TEST(FrozenClockByPolicy, SpinWaitNeverReadsIt) {
  EXPECT_EQ((readings_in_a_stream<SpscQueue<int, SpinWait>>()), 0);
  EXPECT_EQ((readings_in_a_stream<MpmcQueue<int, SpinWait>>()), 0);
}

TEST(FrozenClockInAWaitSet, TryWaitEnds) {
  SpscQueue<int> queue(16);
  auto in = queue.consumer();
  WaitSet set;
  set.add(in);
  queue.producer().push_many(std::array{1, 2, 3});
  int sum = 0;
  with_frozen_clock([&] {
    while (set.try_wait()) sum += in.try_pop().value_or(0);
  });
  EXPECT_EQ(sum, 6);
}

}  // namespace
}  // namespace acqrel::test
