// What daemons, forks, containers and older kernels do to a segment.

#include <fcntl.h>
#include <linux/membarrier.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>

#include <array>
#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <thread>

#include <gtest/gtest.h>

#include "tests/shared/structures.h"
#include "tests/support/filters.h"
#include "tests/support/processes.h"

namespace acqrel::test {

namespace {

using namespace std::chrono_literals;
using Jobs = Shared<MpmcQueue<int>>;
using Latest = Shared<Seqlock<int>>;

void in_child(const std::function<void()>& body) {
  EXPECT_EQ(Child(body).wait(), 0);
}

template <typename Q>
class Deployment : public testing::Test {
 protected:
  const Name name_;
  const Shared<Q> queue_ = create_shared<Q>(name_);
};
TYPED_TEST_SUITE(Deployment, SharedQueues);

TYPED_TEST(Deployment, AForkedHelperHoldsNoRoleOfItsParents) {
  auto in = reader_of(this->queue_).value();
  const Inherited<std::atomic<pid_t>> helper;
  until_killed([&] {
    const auto out = Shared<TypeParam>::open(this->name_)->producer();
    if (fork() == 0) {
      *helper = getpid();
      alarm(60), pause();
    }
    while (*helper == 0) sched_yield();
    die();
  });
  EXPECT_EQ(told(in), Status::peer_died);
  EXPECT_TRUE(this->queue_.producer());
  kill(*helper, SIGKILL);
}

TYPED_TEST(Deployment, AChildIsRefusedItsParentsHandles) {
  std::optional out = this->queue_.producer().value();
  std::optional in = reader_of(this->queue_).value();
  for (int i = 0; i < 4; ++i) ASSERT_EQ(try_send(*out), Status{});
  ASSERT_EQ(try_receive(*in), Status{});
  if constexpr (requires { out->abandon(); }) {
    ASSERT_TRUE(out->reserve(0));
  }
  in_child([&] {
    EXPECT_THROW(try_send(*out), UsageError);
    EXPECT_THROW(try_receive(*in), UsageError);
    out.reset(), in.reset();
  });
  int left = 3;
  if constexpr (requires { out->abandon(); }) left += out->commit() ? 1 : 0;
  for (; left != 0; --left) EXPECT_EQ(try_receive(*in), Status{});
  EXPECT_EQ(told(*in), Status::timeout);
}

TYPED_TEST(Deployment, AProcessThatCanOpenNothingStillAttachesAndIsSeenToDie) {
  auto in = reader_of(this->queue_).value();
  std::optional second = Shared<TypeParam>::open(this->name_).value();
  const Inherited<std::atomic<bool>> attached;
  Child child([&] {
    refuse({SYS_openat}, EACCES);
    auto out = this->queue_.producer().value();
    second.reset();  // Closing the same file must not drop the role's lock.
    try_send(out);
    *attached = true;
    pause();
  });
  while (!*attached) std::this_thread::yield();
  EXPECT_EQ(try_receive(in), Status{});
  EXPECT_EQ(told(in), Status::timeout);
  child.kill();
  EXPECT_EQ(told(in), Status::peer_died);
}

// A process of the first release can be stopped with this lock.
TYPED_TEST(Deployment, NobodyWaitsForTheTableLock) {
  auto in = reader_of(this->queue_).value();
  until_killed([&] {
    if (const auto out = this->queue_.producer()) die();
  });
  const internal::File stopped(this->name_.path(), O_RDWR);
  ASSERT_TRUE(stopped.lock(F_OFD_SETLK, F_WRLCK, 0));
  EXPECT_EQ(told(in), Status::peer_died);
  EXPECT_TRUE(this->queue_.producer());
  EXPECT_EQ(told(in), Status::timeout);
}

TYPED_TEST(Deployment, APollerThatIsStoppedAnywhereHoldsUpNobody) {
  const Inherited<std::atomic<bool>> polling;
  const Child poller([&] {
    for (auto in = reader_of(this->queue_).value();; *polling = true) told(in);
  });
  while (!*polling) std::this_thread::yield();
  for (int stops = 0; stops < 20; ++stops) {
    poller.stop();
    until_killed([&] {
      if (const auto out = this->queue_.producer()) die();
    });
    EXPECT_TRUE(this->queue_.producer());
    poller.resume();
    std::this_thread::sleep_for(200us);
  }
}

TEST(Daemon, AChildIsRefusedASeqlockWriter) {
  const Name name;
  auto writer = Latest::create(name, 1)->writer();
  in_child([&] { EXPECT_THROW(writer->store(2), UsageError); });
}

// These handlers are registered before main(), and so before the library's. A
// test fills them in within a child of its own.
std::function<void()> before_fork;
std::function<void()> in_forked_child;
[[maybe_unused]] const int kRegistered = pthread_atfork(
    [] {
      if (before_fork) before_fork();
    },
    nullptr,
    [] {
      if (in_forked_child) in_forked_child();
    });

TEST(ForkHandlers, AnEarlierOneInTheChildCanReplaceItsHandles) {
  const Name name;
  in_child([&] {
    const auto queue = Shared<BroadcastQueue<int>>::create(name, 8, 2).value();
    std::optional in = queue.subscribe().value();
    std::optional<Shared<BroadcastQueue<int>>::Producer> out;
    in_forked_child = [&] {
      alarm(60);
      in.reset();
      out = queue.producer().value();
    };
    until_killed([&] {
      if (out->push(1)) die();
    });
    EXPECT_EQ(in->try_pop().value_or(0), 1);
    EXPECT_EQ(told(*in), Status::peer_died);
  });
}

TEST(ForkHandlers, AnEarlierOneCanUseASegmentAndWaitForAThreadThatDoes) {
  const Name name;
  in_child([&] {
    alarm(60);
    auto in = Jobs::create(name, 8)->consumer().value();
    const auto send = [&] { Jobs::open(name)->producer()->push(1); };
    before_fork = [&] {
      send();
      std::thread(send).join();
    };
    in_child(send);
    for (int sent = 0; sent < 3; ++sent) EXPECT_TRUE(in.try_pop());
    EXPECT_EQ(told(in), Status::timeout);
  });
}

// What is open works after `change`, and one role still has one holder.
void expect_to_survive(
    const std::function<void(const std::function<void()>&)>& change) {
  const Name name;
  const Name other;
  in_child([&] {
    // Static, since they may have to outlive the main thread.
    static const auto queue = Shared<SpscQueue<int>>::create(name, 8).value();
    static const auto latest = Latest::create(other, 0).value();
    change([] {
      const auto use = [] {
        auto out = queue.producer();
        EXPECT_TRUE(out && out->push(1) && latest.store(1)) << out.error();
        expect_error(queue.producer(), SharedErrc::role_taken,
                     "is the producer");
      };
      use();
      in_child(use);
    });
  });
}

TEST(Daemon, AfterSetuid) {
  if (Child([] { _exit(setuid(65534)); }).wait() != 0)
    GTEST_SKIP() << "this needs root";
  expect_to_survive([](const auto& use) {
    ASSERT_EQ(setuid(65534), 0);
    use();
  });
}

bool hide_proc() {
  return unshare(CLONE_NEWNS) == 0 &&
         mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0 &&
         mount("none", "/proc", "tmpfs", 0, nullptr) == 0;
}

TEST(Daemon, WithoutProc) {
  if (Child([] { _exit(hide_proc() ? 0 : 1); }).wait() != 0)
    GTEST_SKIP() << "this needs a mount namespace";
  expect_to_survive([](const auto& use) {
    ASSERT_TRUE(hide_proc());
    use();
    const Name name;
    EXPECT_TRUE(Jobs::create(name, 8) && Jobs::replace(name, 8)->producer());
  });
}

TEST(Daemon, AfterTheMainThreadHasEnded) {
  expect_to_survive([](const auto& use) {
    std::thread([use] {
      std::this_thread::sleep_for(20ms);
      use();
      EXPECT_TRUE(Jobs::create(Name(), 8));
      _exit(testing::Test::HasFailure() ? 1 : 0);
    }).detach();
    syscall(SYS_exit, 0);
  });
}

TEST(Daemon, ItsStandardStreamsNeverLeadToASegment) {
  const Name name;
  until_killed([&] {
    for (int fd = 0; fd < 3; ++fd) close(fd);
    const auto queue = Shared<SpscQueue<int>>::create(name, 8);
    auto out = Shared<SpscQueue<int>>::open(name)->producer();
    for (int fd = 0; fd < 3; ++fd) {
      if (write(fd, "log", 3) >= 0 || open("/dev/null", O_RDWR) != fd) return;
    }
    if (out->push(7) && !queue->producer()) die();
  });
  EXPECT_EQ(Shared<SpscQueue<int>>::open(name)->consumer()->pop().value(), 7);
}

int temporary_files_of(pid_t process) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/shm")) {
    if (entry.path().filename().string().starts_with(
            ".acqrel-" + std::to_string(process) + "-"))
      ++count;
  }
  return count;
}

TEST(Kernel, WithoutUnnamedFilesNothingIsLeftBehind) {
  const Name name;
  in_child([&] {
    refuse({SYS_openat, 2, BPF_JSET, O_TMPFILE & ~O_DIRECTORY}, EOPNOTSUPP);
    EXPECT_TRUE(Jobs::create(name, 8)->producer()->push(1));
    EXPECT_EQ(Jobs::replace(name, 8)->size(), 0U);
    EXPECT_FALSE(Jobs::replace(name, std::size_t{1} << 50));
    EXPECT_EQ(temporary_files_of(getpid()), 0);
  });
}

void at_rename(std::uint32_t action) {
#if defined(SYS_rename)
  intercept({SYS_rename}, action);
#endif
  intercept({SYS_renameat}, action);
}

TEST(Kernel, WhatAKilledReplaceLeavesGoesAtTheNextSetUp) {
  const Name name;
  const std::array<std::function<bool()>, 3> set_ups{
      [&] { return Jobs::replace(name, 8).has_value(); },
      [&] { return Jobs::open_or_create(name, 8).has_value(); },
      [&] { return Jobs::remove(name).has_value(); }};
  for (const auto& set_up : set_ups) {
    const Inherited<std::atomic<bool>> renaming;
    Child replacer([&] {
      static std::atomic<bool>& is_renaming = *renaming;
      signal(SIGSYS, [](int) {
        is_renaming = true;
        pause();
      });
      at_rename(SECCOMP_RET_TRAP);
      (void)Jobs::replace(name, 8);
    });
    const pid_t process = replacer.id();
    while (!*renaming) std::this_thread::yield();
    EXPECT_TRUE(Jobs::replace(name, 8));
    EXPECT_EQ(temporary_files_of(process), 1) << "its creator is alive";
    replacer.kill();
    EXPECT_TRUE(set_up());
    EXPECT_EQ(temporary_files_of(process), 0);
  }
}

TEST(Kernel, ACreateEndsThoughEveryLongAllocationIsInterrupted) {
  const Name name;
  in_child([&] {
    alarm(60);
    refuse({SYS_fallocate, 3, BPF_JGT, 65536}, EINTR);
    EXPECT_TRUE(Jobs::create(name, 1 << 19));
  });
}

TEST(Kernel, ARefusalComesBeforeAnyAllocationAndNamesItsCause) {
  const Name name;
  ASSERT_TRUE(Jobs::create(name, 8));
  in_child([&] {
    forbid({SYS_fallocate});
    expect_error(Jobs::create(name, std::size_t{1} << 50),
                 std::errc::file_exists, "exists");
    expect_error(Jobs::create(Name(), 8, {.mode = 0170000}),
                 std::errc::invalid_argument, "mode");
    const auto queue = Jobs::open(name);
    refuse({SYS_fcntl, 1, BPF_JEQ, F_OFD_SETLK}, ENOLCK);
    expect_error(queue->producer(), std::errc::no_lock_available,
                 "cannot lock it");
    refuse({SYS_mmap, 3, BPF_JSET, MAP_SHARED}, ENOMEM);
    expect_error(Jobs::create(Name(), 8), std::errc::not_enough_memory,
                 "cannot map it");
  });
}

TEST(Kernel, OnlyAHandleThatWakesOthersRegistersForMembarrier) {
  const Name first, second, third;
  const Calls registering{SYS_membarrier, 0, BPF_JEQ,
                          MEMBARRIER_CMD_REGISTER_GLOBAL_EXPEDITED};
  in_child([&] {
    forbid(registering);
    EXPECT_TRUE(Latest::create(first, 1)->store(2));
    EXPECT_EQ(Shared<LossyBroadcastQueue<int>>::create(second, 8)
                  ->subscribe()
                  ->try_pop_for(1ms),
              Status::timeout);
    Jobs::create(third, 8)->close();
  });
  EXPECT_EQ(Child([&] {
              forbid(registering), (void)Jobs::open(third)->producer();
            }).wait(),
            -SIGSYS);
}

TEST(Kernel, ASleeperThatNobodyWakesStillGetsItsItem) {
  const Name name;
  const auto queue = Jobs::create(name, 8);
  auto in = queue->consumer();
  Child producer([&] {
    auto out = queue->producer();
    std::this_thread::sleep_for(20ms);
    refuse({SYS_futex}, ENOSYS);
    out->push(1);
  });
  EXPECT_EQ(in->pop().value(), 1);
}

TEST(ReadOnly, AUserWhoMayNotWriteCanRead) {
  const Name first, second;
  using Feed = Shared<LossyBroadcastQueue<int>>;
  const auto latest = Latest::create(first, 1, {.mode = 0444});
  const auto feed = Feed::create(second, 8, {.mode = 0444});

  const Inherited<std::atomic<bool>> subscribed;
  Child reader([&] {
    refuse({SYS_openat, 2, BPF_JSET, O_RDWR}, EACCES);
    expect_error(Feed::open(second), std::errc::permission_denied,
                 "cannot open it");
    const auto view = Latest::open_read_only(first);
    EXPECT_EQ(view->load().value(), 1);
    expect_error(view->store(2), std::errc::permission_denied, "read-only");
    const auto items = Feed::open_read_only(second);
    expect_error(items->producer(), std::errc::permission_denied, "read-only");
    EXPECT_THROW(items->close(), UsageError);
    auto in = items->subscribe();
    *subscribed = true;
    EXPECT_EQ(in->pop().value(), 7);
    EXPECT_EQ(in->pop(), Status::peer_died);
  });
  while (!*subscribed) std::this_thread::yield();
  until_killed([&] {
    std::this_thread::sleep_for(10ms);
    if (auto out = feed->producer(); out->push(7)) die();
  });
  EXPECT_EQ(reader.wait(), 0);
}

}  // namespace

}  // namespace acqrel::test
