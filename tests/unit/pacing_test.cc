// Which calls pause, and for how long, on a machine that only notes the pauses.

#include "acqrel/queue/internal/waiting/pacing.h"

#include <array>
#include <chrono>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

struct NotingBackend : arch::StdBackend {};

}  // namespace
}  // namespace acqrel::test

template <>
struct acqrel::arch::internal::Machine<acqrel::test::NotingBackend>
    : Machine<StdBackend> {
  static inline std::vector<std::chrono::nanoseconds> pauses;

  static bool pause(std::chrono::nanoseconds limit, bool, auto is_ready) {
    if (is_ready()) return true;
    pauses.push_back(limit);
    return false;
  }
  static void sleep(const auto&...) {}
  static bool wake(const auto&...) { return false; }
};

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kBursts = 50;

// The pauses in bursts of `burst` items, each of which is read to its end.
template <typename Queue>
std::vector<std::chrono::nanoseconds> pauses_in(std::size_t capacity,
                                                int burst) {
  auto& pauses = arch::internal::Machine<NotingBackend>::pauses;
  pauses.clear();
  Queue queue(capacity);
  auto in = reader_of(queue);
  auto out = queue.producer();
  for (std::size_t round = 0; round < kBursts; ++round) {
    for (int i = 0; i < burst; ++i) EXPECT_EQ(try_send(out), Status{});
    for (int i = 0; i < burst; ++i) EXPECT_EQ(try_receive(in), Status{});
    EXPECT_EQ(try_receive(in), Status::empty);
  }
  return pauses;
}

template <typename Wait>
using NotingSpsc = SpscQueue<int, Wait, NotingBackend>;

template <typename Queue>
class Pacing : public testing::Test {};
using PacedStructures =
    testing::Types<NotingSpsc<SleepWait>,
                   MpmcQueue<int, SleepWait, NotingBackend>,
                   Broadcast<int, SleepWait, NotingBackend>,
                   MultiBroadcast<int, SleepWait, NotingBackend>,
                   LossyBroadcastQueue<int, SleepWait, NotingBackend>,
                   SpscRecordQueue<SleepWait, NotingBackend>,
                   MpscRecordQueue<SleepWait, NotingBackend>>;
TYPED_TEST_SUITE(Pacing, PacedStructures);

TYPED_TEST(Pacing, ALoneItemNeverPauses) {
  for (const std::size_t capacity : {64U, 128U, 65536U})
    EXPECT_EQ(pauses_in<TypeParam>(capacity, 1).size(), 0U) << capacity;
}

TYPED_TEST(Pacing, ABurstGetsOnePauseThatGrowsWithItUpToTwoMicroseconds) {
  for (const int burst : {2, 3, 12, 300}) {
    SCOPED_TRACE(burst);
    const auto pauses = pauses_in<TypeParam>(65536, burst);
    EXPECT_LE(pauses.size(), kBursts);
    if (burst >= 12) {
      EXPECT_GE(pauses.size(), kBursts - 1);
    }
    for (const std::chrono::nanoseconds pause : pauses) {
      EXPECT_LE(pause, (burst - 1) * internal::kPausePerItem);
      EXPECT_LT(pause, 2us);
    }
  }
}

template <typename Queue>
class PacingOfBursts : public testing::Test {};
using BurstQueues = testing::Types<NotingSpsc<SleepWait>,
                                   MpmcQueue<int, SleepWait, NotingBackend>>;
TYPED_TEST_SUITE(PacingOfBursts, BurstQueues);

TYPED_TEST(PacingOfBursts, AfterIdlingAPauseIsNoLongerThanTheStreamHasLasted) {
  auto& pauses = arch::internal::Machine<NotingBackend>::pauses;
  TypeParam queue(65536);
  auto in = queue.consumer();
  auto out = queue.producer();
  for (const int burst : {4, 16, 100, 30000, 16}) {
    SCOPED_TRACE(burst);
    for (int i = 0; i < 500; ++i) ASSERT_EQ(try_receive(in), Status::empty);
    pauses.clear();
    for (int i = 0; i < burst; ++i) ASSERT_EQ(try_send(out), Status{});
    for (int i = 0; i < burst; ++i) ASSERT_EQ(try_receive(in), Status{});
    ASSERT_EQ(try_receive(in), Status::empty);
    const auto total = std::reduce(pauses.begin(), pauses.end());
    EXPECT_LE(total, burst * internal::kTimePerItem);
    if (burst == 30000) {
      EXPECT_EQ(total, internal::kMaxPause);
    }
  }
}

TYPED_TEST(PacingOfBursts, AHandleThatSleepsAtOnceIsIdle) {
  auto& pauses = arch::internal::Machine<NotingBackend>::pauses;
  TypeParam queue(65536);
  auto in = queue.consumer();
  for (int i = 0; i < 3; ++i) ASSERT_EQ(in.try_pop_for(1ns), Status::timeout);
  pauses.clear();
  queue.producer().push_many(std::array<int, 30>{});
  while (in.try_pop()) {
  }
  EXPECT_LE(std::reduce(pauses.begin(), pauses.end()),
            30 * internal::kTimePerItem);
}

TEST(PacingOfUnbounded, ABurstIsNoStreamInTheNextSegmentEither) {
  auto& pauses = arch::internal::Machine<NotingBackend>::pauses;
  UnboundedQueue<int, SleepWait, NotingBackend> queue(64);
  auto in = queue.consumer();
  for (int i = 0; i < 500; ++i) ASSERT_EQ(in.try_pop(), Status::empty);
  queue.producer().push_many(std::array<int, 90>{});
  pauses.clear();
  while (in.try_pop()) {
  }
  EXPECT_EQ(pauses.size(), 0U);
}

TEST(PacingOfLowLatency, NoCallPauses) {
  using Queue = LowLatencyQueue<int, SleepWait, NotingBackend>;
  EXPECT_EQ(pauses_in<Queue>(65536, 1000).size(), 0U);
}

TEST(PacingOfBytes, ALoneMessageThatIsReadInPartsNeverPauses) {
  auto& pauses = arch::internal::Machine<NotingBackend>::pauses;
  pauses.clear();
  ByteStream<SleepWait, NotingBackend> stream(65536);
  SpscRecordQueue<SleepWait, NotingBackend> records(65536);
  auto bytes_in = stream.consumer();
  auto records_in = records.consumer();
  std::array<std::byte, 100> message{};
  for (int round = 0; round < 2000; ++round) {
    stream.producer().write(message);
    bytes_in.read(std::span(message).first(4));
    bytes_in.read(std::span(message).subspan(4));

    auto out = records.producer();
    out.reserve(1024);  // So that there is padding at the end of each lap.
    out.commit(message.size());
    ASSERT_EQ(try_receive(records_in), Status{});
  }
  EXPECT_EQ(pauses.size(), 0U);
}

TEST(PacingOfSpsc, CanBeTurnedOffAndIsOffForTryCallsThatMustNotPause) {
  EXPECT_EQ(pauses_in<NotingSpsc<Unpaced<>>>(65536, 100).size(), 0U);
  EXPECT_EQ(pauses_in<NotingSpsc<SpinWait>>(65536, 100).size(), 0U);
  EXPECT_EQ(pauses_in<NotingSpsc<NapWait>>(65536, 100).size(), 0U);
}

TEST(PacingOfBroadcast, ASideThatHoldsTheOtherUpDoesNotPause) {
  using Queue = Broadcast<int, SleepWait, NotingBackend>;
  EXPECT_EQ(pauses_in<Queue>(64, 64).size(), 0U);
}

}  // namespace
}  // namespace acqrel::test
