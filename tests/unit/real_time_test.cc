// A waiter at a real-time priority, on the CPU that its peer needs, and what a
// WaitSet asks of the system.

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <functional>
#include <latch>
#include <new>
#include <optional>
#include <random>
#include <string>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"
#include "tests/support/descriptors.h"
#include "tests/support/filters.h"
#include "tests/support/processes.h"
#include "tests/support/threads.h"

namespace {
thread_local std::size_t clock_readings = 0;
thread_local std::size_t heap_calls = 0;
}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++heap_calls;
  return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* block) noexcept {
  ++heap_calls;
  std::free(block);
}
void operator delete(void* block, std::size_t) noexcept {
  operator delete(block);
}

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

// Runs `wait` under SCHED_DEADLINE, in a child that a yield would kill.
void expect_no_yield_under_deadline(const std::function<void()>& wait) {
  constexpr int kRefused = 77;
  Child child([&] {
    struct {
      std::uint32_t size = 48, policy = SCHED_DEADLINE;
      std::uint64_t flags = 0, nice_and_priority = 0;
      std::uint64_t runtime = 5'000'000;
      std::uint64_t deadline = 50'000'000, period = 50'000'000;
    } attributes;
    if (syscall(SYS_sched_setattr, 0, &attributes, 0) != 0) _exit(kRefused);
    forbid({SYS_sched_yield});
    wait();
  });
  const int status = child.wait();
  if (status == kRefused)
    GTEST_SKIP() << "SCHED_DEADLINE is not permitted here";
  EXPECT_EQ(status, 0);
}

TEST(RealTime, NoWaitYieldsUnderSchedDeadline) {
  static constexpr std::chrono::microseconds kLimit(200);
  expect_no_yield_under_deadline([] {
    SpscQueue<int> sleeping(1);
    EXPECT_EQ(sleeping.consumer().try_pop_for(kLimit), Status::timeout);
    SpscQueue<int, YieldWait> yielding(1);
    EXPECT_EQ(yielding.consumer().try_pop_for(kLimit), Status::timeout);
    auto in = sleeping.consumer();
    WaitSet set;
    set.add(in);
    EXPECT_EQ(set.try_wait_for(kLimit), Status::timeout);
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

void expect_no_heap_calls() {
  SpscQueue<int> local(2);
  EXPECT_EQ(count_in_try_wait(heap_calls, local.producer(), local.consumer()),
            0U);
  const auto shared = make_unnamed<SpscQueue<int>>();
  EXPECT_EQ(count_in_try_wait(heap_calls, shared.producer().value(),
                              shared.consumer().value()),
            0U);
}

TEST(TryWait, AllocatesAndFreesNothing) { expect_no_heap_calls(); }

TEST(TryWait, AllocatesAndFreesNothingWithoutMembarrier) {
  const std::jthread filtered([] {
    std::array<sock_filter, 4> code{{
        {BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
        {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, SYS_membarrier},
        {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | EPERM},
        {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW},
    }};
    const sock_fprog program{code.size(), code.data()};
    ASSERT_EQ(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
    ASSERT_EQ(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), 0);
    expect_no_heap_calls();
  });
}

}  // namespace
}  // namespace acqrel::test
