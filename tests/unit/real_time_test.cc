// A waiter at a real-time priority, on the CPU that its peer needs.

#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <functional>
#include <latch>
#include <optional>
#include <random>
#include <string>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"
#include "tests/support/descriptors.h"
#include "tests/support/threads.h"

namespace acqrel::test {

namespace {

// Runs `wait` at a real-time priority on the CPU where `help` must run.
// `prepare` runs there first, at an ordinary one.
void wait_in_real_time(
    const std::function<void()>& wait,
    const std::function<void(std::latch&)>& help,
    const std::function<void()>& prepare = [] {}) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  std::latch ready(2);
  std::latch waiting(1);
  std::atomic<bool> allowed = true;
  in_parallel(2, [&](std::size_t id) {
    const sched_param priority{.sched_priority = id == 0 ? 2 : 1};
    if (sched_setaffinity(0, sizeof(one), &one) != 0) allowed = false;
    if (id == 0) prepare();
    if (pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority) != 0)
      allowed = false;
    ready.arrive_and_wait();
    if (!allowed) return;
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
  wait_in_real_time([&] { EXPECT_EQ(lock.load(), 1); },
                    [&](std::latch& waiting) {
                      lock.update([&](int& value) {
                        waiting.count_down();
                        value = 1;
                      });
                    });
}

// The set's helper threads begin as ordinary ones, on the waiter's only CPU.
class RealTimeSet : public testing::Test {
 protected:
  using Numbers = Shared<SpscQueue<int>>;

  static Numbers make_queue() {
    const std::string name =
        "/acqrel-test-" + std::to_string(std::random_device()());
    Numbers made = Numbers::create(name, 2).value();
    Numbers::remove(name);
    return made;
  }

  // A thread of middle priority takes whatever time `wait` leaves. The kernel
  // gives ordinary threads a share in the end, so `wait` is repeated too often
  // for that to serve it.
  void run(const std::function<void()>& wait) {
    std::atomic<bool> is_done = false;
    wait_in_real_time(
        [&] {
          for (int round = 0; round < 500 && !HasFailure(); ++round) wait();
          is_done = true;
        },
        [&](std::latch& waiting) {
          waiting.count_down();
          while (!is_done) {
          }
        },
        [&] {
          set.emplace();
          set->add(idle_in);
          set->add(in);
        });
  }

  void send_to_parked() {
    EXPECT_EQ(set->try_wait(), Status::empty);
    out.push(1);
  }

  Numbers idle = make_queue(), queue = make_queue();
  Numbers::Consumer idle_in = idle.consumer().value();
  Numbers::Consumer in = queue.consumer().value();
  Numbers::Producer out = queue.producer().value();
  std::optional<WaitSet> set;
};

TEST_F(RealTimeSet, SeesAnItemWithoutItsHelper) {
  run([&] {
    send_to_parked();
    EXPECT_TRUE(set->try_wait() && in.try_pop());
  });
}

TEST_F(RealTimeSet, LendsItsPriorityToAHelperThatItNeeds) {
  run([&] {
    send_to_parked();
    EXPECT_TRUE(is_readable(set->fd(), 500));
    EXPECT_TRUE(set->try_wait() && in.try_pop());
  });
}

}  // namespace

}  // namespace acqrel::test
