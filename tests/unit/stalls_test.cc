// A thread that stops where it holds no slot.

#include <atomic>
#include <chrono>
#include <latch>
#include <optional>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/hooks.h"
#include "tests/support/structures.h"
#include "tests/support/threads.h"

namespace acqrel::test {

namespace {

template <typename K>
class StalledSleeper : public testing::Test {};
using SleeperKinds = testing::Types<Spmc, Mpmc, LockFree, Unbounded>;
TYPED_TEST_SUITE(StalledSleeper, SleeperKinds);

// The first consumer to stir stops at once. A lost wake-up hangs the test.
TYPED_TEST(StalledSleeper, KeepsNobodyElseAsleep) {
  for (const bool closes : {false, true}) {
    QueueOf<TypeParam, int, SleepWait, HookedBackend> queue(4);
    std::atomic<bool> trap = false;
    std::atomic<int> returned = 0;
    std::latch resume(1);
    std::vector<std::jthread> consumers(3);
    for (std::jthread& consumer : consumers) {
      consumer = std::jthread([&] {
        auto in = queue.consumer();
        bool slept = false;
        before_atomic = [&, last = std::chrono::steady_clock::now()]() mutable {
          const auto now = std::chrono::steady_clock::now();
          slept = now - std::exchange(last, now) > std::chrono::milliseconds(5);
          if (slept && trap.exchange(false)) resume.wait();
        };
        in.pop();
        before_atomic = nullptr;
        ++returned;
      });
    }
    let_waiters_settle();
    trap = true;
    auto out = queue.producer();
    for (int i = 0; i < (closes ? 1 : 3); ++i) out.push(i);
    if (closes) queue.close();
    while (returned < 2) std::this_thread::yield();
    resume.count_down();
  }
}

TEST(StalledJoiner, MakesTheRingBusyAndNeverFull) {
  for (const bool collects : {false, true}) {
    int busy = 0;
    for (int step = 0;; ++step) {
      Broadcast<int, SleepWait, HookedBackend> queue(2);
      auto out = queue.producer();
      std::optional<decltype(queue)::Collector> collector;
      if (collects) collector = queue.collector();
      const bool stopped = interrupt_at(
          step,
          [&] {
            const auto in = queue.subscribe();
            before_atomic = nullptr;
          },
          [&] {
            Result<void> pushed;
            for (int i = 0; i < 3 && pushed; ++i) {
              if (collects) collector->collect();
              pushed = out.try_push(i);
            }
            busy += pushed == Status::busy ? 1 : 0;
            // Once it has been told `full`, the subscriber has joined for good.
            EXPECT_TRUE(pushed != Status::full || busy != 0)
                << "at step " << step;
          });
      if (!stopped) break;
    }
    EXPECT_GT(busy, 0);
  }
}

}  // namespace

}  // namespace acqrel::test
