// Creating, opening and attaching to segments, and every way for that to fail.

#include <sys/resource.h>
#include <sys/stat.h>

#include <atomic>
#include <cstdint>
#include <list>
#include <optional>
#include <string>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/shared/structures.h"
#include "tests/support/processes.h"

namespace acqrel::test {
namespace {

using Ints = Shared<SpscQueue<int>>;

unsigned mode_of(const Name& name) {
  struct stat status{};
  stat(name.path().c_str(), &status);
  return status.st_mode & 0777;
}

TEST(Setup, ASegmentOutlivesItsUsersUntilItIsRemoved) {
  const Name name;
  Ints::create(name, 3)->producer()->push(7);
  EXPECT_EQ(mode_of(name), 0600U);
  expect_error(Ints::create(name, 3), std::errc::file_exists, name);
  auto opened = Ints::open_or_create(name, 4);
  EXPECT_FALSE(opened->created());
  EXPECT_TRUE(Ints::remove(name));
  auto in = opened->consumer();
  opened = Error();  // The handle keeps the mapping.
  EXPECT_EQ(in->pop().value(), 7);
  expect_error(Ints::open(name), std::errc::no_such_file_or_directory, name);
  expect_error(Ints::remove(name), std::errc::no_such_file_or_directory, name);
}

TEST(Setup, AModeIsTakenExactly) {
  const Name name;
  ASSERT_TRUE(Ints::create(name, 1, {.mode = 0666}));
  EXPECT_EQ(mode_of(name), 0666U);
}

TEST(Setup, BadRequests) {
  for (const std::string& bad :
       {std::string(""), std::string("/"), std::string("plain"),
        std::string("/a/b"), std::string("/.."), std::string("/a\0b", 4),
        "/" + std::string(256, 'x')}) {
    expect_error(Ints::create(bad, 1), std::errc::invalid_argument,
                 "invalid name");
    expect_error(Ints::open(bad), std::errc::invalid_argument, "invalid name");
    expect_error(Ints::remove(bad), std::errc::invalid_argument,
                 "invalid name");
  }
  const Name name;
  expect_error(Ints::create(name, 0), std::errc::invalid_argument,
               "at least 1");
  expect_error(Ints::open_or_create(name, ~std::size_t{0}),
               std::errc::invalid_argument, "overflow");
  expect_error(Shared<BroadcastQueue<int>>::create(name, 1, 0),
               std::errc::invalid_argument, "max_consumers");
  expect_error(Ints::open_or_create(name, std::size_t{1} << 50),
               std::errc::no_space_on_device, "No space");
  expect_error(Ints::open(name), std::errc::no_such_file_or_directory,
               "No such");
}

TEST(Setup, AFileSizeLimitIsAnErrorAndNotASignal) {
  const Name name;
  EXPECT_EQ(Child([&] {
              const rlimit limit{1 << 24, 1 << 24};
              setrlimit(RLIMIT_FSIZE, &limit);
              expect_error(Ints::create(name, 1 << 23),
                           std::errc::file_too_large, "too large");
            }).wait(),
            0);
}

TEST(Setup, Mismatches) {
  using enum SharedErrc;
  const Name name;
  ASSERT_TRUE(Ints::create(name, 8));
  expect_error(Shared<MpmcQueue<int>>::open(name), mismatched,
               "holds kind SpscQueue");
  expect_error(Shared<ByteStream<>>::open(name), mismatched, "not ByteStream");
  expect_error(Shared<SpscQueue<double>>::open(name), mismatched,
               "element size 8");
  expect_error(Shared<SpscQueue<std::array<char, 4>>>::open(name), mismatched,
               "alignment 1");
  expect_error(Ints::open_or_create(name, 16), mismatched,
               "capacity is 8, not 16");
}

TEST(Setup, WhatIsNotAWholeSegment) {
  using enum SharedErrc;
  const Name name;
  ASSERT_TRUE(Ints::create(name, 8));
  const std::string whole = name.read();
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{5}, std::size_t{63}, std::size_t{64},
        whole.size() - 1}) {
    name.write(whole.substr(0, size));
    expect_error(Ints::open(name), truncated,
                 "it has " + std::to_string(size) + " bytes");
    expect_error(Ints::open_or_create(name, 8), truncated, name);
  }
  name.write(std::string(whole.size(), '\0'));
  expect_error(Ints::open(name), foreign, "magic number");
  for (std::size_t bit = 0; bit < 64 * 8; ++bit) {
    std::string changed = whole;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ 1 << bit % 8);
    name.write(changed);
    expect_error(Ints::open(name),
                 bit < 64               ? foreign
                 : bit > 64 && bit < 96 ? newer_version
                                        : damaged,
                 name);
  }
  std::remove(name.path().c_str());
  mkfifo(name.path().c_str(), 0600);
  expect_error(Ints::open(name), foreign, "not a regular file");
}

TEST(Setup, ASingleRoleHasOneHolder) {
  const Name name;
  const auto queue = Ints::create(name, 8);
  std::optional out = queue->producer();
  const std::string holder =
      "process " + std::to_string(getpid()) + " is the producer";
  expect_error(queue->producer(), SharedErrc::role_taken, holder);
  EXPECT_EQ(Child([&] {
              out.reset();  // Only its own copy.
              expect_error(Ints::open(name)->producer(), SharedErrc::role_taken,
                           holder);
            }).wait(),
            0);
  out.reset();
  EXPECT_TRUE(queue->producer());
}

TEST(Setup, ManyRolesRunOut) {
  const Name name;
  const auto queue = Shared<BroadcastQueue<int>>::create(name, 8, 2);
  const auto first = queue->subscribe();
  const auto second = queue->subscribe_after(*first);
  expect_error(queue->subscribe(), SharedErrc::role_taken,
               "all 2 consumer roles");
}

// A search can meet the same process in one role after another.
TEST(Setup, AsManyProcessesAsRolesAreNeverRefused) {
  constexpr std::size_t kLanes = 3;
  const Name name;
  const auto queue = Shared<FanInQueue<int>>::create(name, 1, kLanes).value();
  std::list<Child> children;
  while (children.size() < kLanes) {
    children.emplace_back([&] {
      for (int round = 0; round < 2000; ++round) ASSERT_TRUE(queue.producer());
    });
  }
  for (Child& child : children) EXPECT_EQ(child.wait(), 0);
}

TEST(Setup, ASearchThatFoundNoRoleLearnsOfEachDeparture) {
  const Name name;
  const auto queue = Ints::create(name, 1).value();
  std::optional first = queue.producer().value();
  EXPECT_FALSE(queue.producer());
  const std::string before = name.read().substr(140, 4);
  first.reset();
  EXPECT_NE(name.read().substr(140, 4), before);
}

TEST(Setup, OfSixteenRacingCreatorsOneCreatesAndAllAttach) {
  using Queue = Shared<MpmcQueue<int>>;
  for (int round = 0; round < 5; ++round) {
    const Name name;
    const Inherited<std::atomic<int>> ready;
    std::list<Child> children;
    for (int i = 0; i < 16; ++i) {
      children.emplace_back([&] {
        for (++*ready; *ready < 16;) sched_yield();
        const auto queue = Queue::open_or_create(name, 4096);
        queue.value().producer().value().push(queue->created() ? 1 : 0);
      });
    }
    for (Child& child : children) EXPECT_EQ(child.wait(), 0);
    std::array<int, 32> created{};
    EXPECT_EQ(Queue::open(name)->consumer()->try_pop_many(created).value(),
              16U);
    EXPECT_EQ(std::ranges::count(created, 1), 1);
  }
}

TEST(Setup, ACreatorThatIsKilledLeavesAllOrNothing) {
  using Queue = Shared<MpmcQueue<int>>;
  std::mt19937 random(1);
  for (int round = 0; round < 30; ++round) {
    const Name name;
    Child creator([&] { Queue::create(name, 1 << 16); });
    usleep(static_cast<useconds_t>(random() % 3000));
    creator.kill();
    const auto queue = Queue::open_or_create(name, 1 << 16);
    ASSERT_TRUE(queue) << queue.error();
    EXPECT_EQ(
        queue->producer()->try_push_many(std::vector<int>(1 << 16)).value(),
        1U << 16);
  }
}

}  // namespace
}  // namespace acqrel::test
