// A thread that stops where it holds no slot, or that cannot get the CPU.

#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <chrono>
#include <latch>
#include <optional>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "tests/support/hooks.h"
#include "tests/support/structures.h"
#include "tests/support/threads.h"

namespace acqrel::test {

namespace {

template <typename K>
class StalledSleeper : public testing::Test {};
using SleeperKinds = testing::Types<Spmc, Mpmc, Unbounded>;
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

// Runs `wait` at a real-time priority on the CPU where `help` must run.
void wait_in_real_time(const std::function<void()>& wait,
                       const std::function<void(std::latch&)>& help) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  std::latch ready(2);
  std::latch waiting(1);
  std::atomic<bool> allowed = true;
  in_parallel(2, [&](std::size_t id) {
    const sched_param priority{.sched_priority = id == 0 ? 2 : 1};
    if (sched_setaffinity(0, sizeof(one), &one) != 0 ||
        pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority) != 0)
      allowed = false;
    ready.arrive_and_wait();
    if (id == 1) return help(waiting);
    waiting.wait();
    wait();
  });
  if (!allowed) GTEST_SKIP() << "SCHED_FIFO is not permitted here";
}

TEST(RealTime, AYieldingWaitLetsALowerPriorityRun) {
  SpscQueue<int, YieldWait> queue(1);
  wait_in_real_time([&] { EXPECT_TRUE(queue.consumer().pop()); },
                    [&](std::latch& waiting) {
                      waiting.count_down();
                      queue.producer().push(1);
                    });
}

TEST(RealTime, ASeqlockReaderLetsALowerPriorityWriterFinish) {
  Seqlock<int> lock;
  wait_in_real_time(
      [&] { EXPECT_EQ(lock.load(), 1); },
      [&](std::latch& waiting) {
        lock.update([&](int& value) { waiting.count_down(), value = 1; });
      });
}

}  // namespace

}  // namespace acqrel::test
