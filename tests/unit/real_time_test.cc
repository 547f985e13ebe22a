// A waiter at a real-time priority, on the CPU that its peer needs, and what a
// WaitSet asks of the system.

#include <pthread.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstddef>
#include <ctime>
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

namespace {
thread_local std::size_t clock_readings = 0;
}  // namespace

extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  ++clock_readings;
  return static_cast<int>(syscall(SYS_clock_gettime, clock, time));
}

namespace acqrel::test {
namespace {

template <typename Q>
Shared<Q> make_unnamed() {
  const std::string name =
      "/acqrel-test-" + std::to_string(std::random_device()());
  Shared<Q> made = Shared<Q>::create(name, 2).value();
  Shared<Q>::remove(name);
  return made;
}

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

  Numbers idle = make_unnamed<SpscQueue<int>>();
  Numbers queue = make_unnamed<SpscQueue<int>>();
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

// How far try_wait() moves `counter` while a member is parked, woken and
// served.
std::size_t count_in_try_wait(const std::size_t& counter, auto out, auto in) {
  WaitSet set;
  set.add(in);
  std::size_t count = 0;
  const auto try_wait = [&] {
    const std::size_t before = counter;
    const Result<std::size_t> ready = set.try_wait();
    count += counter - before;
    return ready;
  };
  for (int item = 0; item < 100; ++item) {
    EXPECT_EQ(try_wait(), Status::empty);
    out.push(item);
    EXPECT_TRUE(try_wait() && in.try_pop());
  }
  return count;
}

TEST(TryWait, ReadsNoClockUnlessAMembersPolicyDoes) {
  SpscQueue<int, Unpaced<>> local(2);
  EXPECT_EQ(
      count_in_try_wait(clock_readings, local.producer(), local.consumer()),
      0U);
  const auto spins = make_unnamed<SpscQueue<int, SpinWait>>();
  EXPECT_EQ(count_in_try_wait(clock_readings, spins.producer().value(),
                              spins.consumer().value()),
            0U);
}

}  // namespace
}  // namespace acqrel::test
