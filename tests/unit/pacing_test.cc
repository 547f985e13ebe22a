// When a side paces, on a stream whose timing is made up.

#include "acqrel/queue/internal/waiting/pacing.h"

#include <chrono>
#include <cstddef>

#include <gtest/gtest.h>

#include "acqrel/queue/spsc_queue.h"

namespace acqrel::test {

namespace {

using namespace std::chrono_literals;

struct ScriptedBackend : arch::StdBackend {};

}  // namespace
}  // namespace acqrel::test

// Time passes only when a test, or a pause, says so.
template <>
struct acqrel::arch::internal::Machine<acqrel::test::ScriptedBackend>
    : Machine<StdBackend> {
  static inline std::chrono::steady_clock::time_point time;
  static inline std::chrono::nanoseconds paused;

  static std::chrono::steady_clock::time_point now() { return time; }
  static bool pause(std::chrono::nanoseconds limit, auto is_ready) {
    return is_ready() || (time += limit, paused += limit, false);
  }
  static void sleep(const auto&...) {}
  static bool wake(const auto&...) { return false; }
};

namespace acqrel::test {
namespace {

using Scripted = arch::internal::Machine<ScriptedBackend>;

struct Pauses {
  int calls = 0;       // That paused.
  int long_calls = 0;  // For longer than a short burst asks.
  std::chrono::nanoseconds longest{};
};

// 100,000 items, `batch` at a time, with `gap` between the batches.
template <typename Wait = SleepWait>
Pauses pauses_in(std::size_t capacity, int batch,
                 std::chrono::nanoseconds gap) {
  SpscQueue<int, Wait, ScriptedBackend> queue(capacity);
  auto out = queue.producer();
  auto in = queue.consumer();
  Pauses pauses;
  const auto count = [&](bool moved) {
    EXPECT_TRUE(moved);
    pauses.calls += Scripted::paused != 0ns ? 1 : 0;
    pauses.long_calls += Scripted::paused > 400ns ? 1 : 0;
    pauses.longest =
        std::max(pauses.longest, std::exchange(Scripted::paused, 0ns));
  };
  for (int item = 0; item < 100'000; item += batch) {
    Scripted::time += gap;
    for (int i = 0; i < batch; ++i) count(out.try_push(i).has_value());
    for (int i = 0; i < batch; ++i) count(in.try_pop().has_value());
  }
  return pauses;
}

TEST(Pacing, AFastStreamPausesAtMostLooksAndNeverForTwoMicroseconds) {
  const Pauses pauses = pauses_in(65536, 100, 5us);
  EXPECT_GT(pauses.long_calls, 900);
  EXPECT_GT(pauses.longest, 1us);
  EXPECT_LT(pauses.longest, 2us);
}

TEST(Pacing, CanBeTurnedOffAndIsOffForTryCallsUnderSpinWait) {
  EXPECT_EQ(pauses_in<Unpaced<>>(65536, 100, 5us).calls, 0);
  EXPECT_EQ(pauses_in<SpinWait>(65536, 100, 5us).calls, 0);
}

TEST(Pacing, LoneItemsNeverPause) {
  for (const std::size_t capacity : {64U, 65536U})
    EXPECT_EQ(pauses_in(capacity, 1, 1us).calls, 0);
}

// Here each pause delays the next batch, so it only ever makes things worse.
TEST(Pacing, IsGivenUpWhereItSlowsTheStream) {
  for (const std::size_t capacity : {64U, 65536U}) {
    EXPECT_LT(pauses_in(capacity, 1, 200ns).calls, 100);
    EXPECT_LT(pauses_in(capacity, 20, 500ns).long_calls, 200);
  }
}

TEST(Pacing, ABurstOfSmallItemsGetsOneShortPause) {
  const Pauses pauses = pauses_in(65536, 20, 100us);
  EXPECT_GT(pauses.calls, 4500);
  EXPECT_LE(pauses.calls, 100'000 / 20);
  EXPECT_EQ(pauses.long_calls, 0);
}

}  // namespace

}  // namespace acqrel::test
