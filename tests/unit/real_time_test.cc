// A waiter at a real-time priority, on the CPU that its peer needs.

#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <functional>
#include <latch>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/support/threads.h"

namespace acqrel::test {

namespace {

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
