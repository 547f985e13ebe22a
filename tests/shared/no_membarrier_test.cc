// Built with ACQREL_NO_MEMBARRIER, and killed if it makes that call, even
// before main().

#include <chrono>
#include <string>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"
#include "tests/support/descriptors.h"
#include "tests/support/filters.h"
#include "tests/support/processes.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;
using Machine = arch::internal::Machine<arch::DefaultBackend>;

[[gnu::constructor(101)]] void forbid_membarrier() { forbid({SYS_membarrier}); }

TEST(NoMembarrier, TheCallWouldKill) {
  EXPECT_EQ(Child([] { syscall(SYS_membarrier, 0, 0, 0); }).wait(), -SIGSYS);
}

// So no sleep between threads has a time limit, and a lost wake-up would hang.
TEST(NoMembarrier, OnlyBetweenProcessesDoesItCountAsRefused) {
  EXPECT_TRUE(Machine::heavy_fence(internal::Scope::process));
  EXPECT_FALSE(Machine::heavy_fence(internal::Scope::system));
}

TEST(NoMembarrier, SleepersAreWoken) {
  auto [out, in] = make_channel<SpscQueue<std::string, BlockWait>>(128);
  const std::jthread producer([&sender = out] {
    for (int item = 0; item < 20'000; ++item) sender.push("item");
  });
  for (int item = 0; item < 19'999; ++item) ASSERT_TRUE(in.pop());
  const auto last_receiver = std::move(in);
}

TEST(NoMembarrier, AnIdleSetStaysQuiet) {
  FanInQueue<int> queue(128, 10);
  auto in = queue.consumer();
  std::vector<FanInQueue<int>::Producer> outs;
  while (outs.size() < queue.max_producers()) {
    outs.push_back(queue.producer());
    for (int item = 0; item < 100; ++item) outs.back().push(item);
  }
  for (int poll = 0; poll < 5000; ++poll) (void)in.try_pop();
  WaitSet set;
  set.add(in);
  EXPECT_EQ(set.try_wait(), Status::empty);
  EXPECT_FALSE(is_readable(set.fd(), 20));
  outs.back().push(1);
  EXPECT_TRUE(is_readable(set.fd()) && set.try_wait() && in.try_pop());
}

TEST(NoMembarrier, ASegmentWorks) {
  const Name name;
  const auto queue = Shared<SpscQueue<int>>::create(name, 4).value();
  Child producer([&] {
    std::this_thread::sleep_for(10ms);
    queue.producer()->push(7);
  });
  EXPECT_EQ(queue.consumer()->pop().value(), 7);
  EXPECT_EQ(producer.wait(), 0);
}

}  // namespace
}  // namespace acqrel::test
