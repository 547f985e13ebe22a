// Shared handles as members of a WaitSet, and under a stop token.

#include "acqrel/queue/wait_set.h"

#include <atomic>
#include <chrono>
#include <stop_token>
#include <thread>

#include <gtest/gtest.h>

#include "tests/shared/structures.h"
#include "tests/support/descriptors.h"
#include "tests/support/processes.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

// As an event loop does it.
std::size_t wait_through_descriptor(WaitSet& set) {
  for (;; is_readable(set.fd(), -1)) {
    if (const auto ready = set.try_wait()) return *ready;
  }
}

template <typename Q>
class SharedMembers : public testing::Test {
 protected:
  Name name;
  Shared<Q> shared = create_shared<Q>(name);
};
TYPED_TEST_SUITE(SharedMembers, SharedQueues);

TYPED_TEST(SharedMembers, AreWokenByItemsAndByADeath) {
  constexpr int kItems = 100;
  auto in = reader_of(this->shared).value();
  const Inherited<std::atomic<int>> received;
  Child producer([&] {
    auto out = this->shared.producer().value();
    for (int sent = 0; sent < kItems; ++sent) {
      while (*received != sent) std::this_thread::yield();
      std::this_thread::sleep_for(200us);
      send(out);
    }
    pause();
  });
  WaitSet set;
  const std::size_t id = set.add(in);
  for (; *received != kItems; ++*received) {
    ASSERT_EQ(wait_through_descriptor(set), id);
    ASSERT_EQ(try_receive(in), Status{});
  }
  EXPECT_EQ(set.try_wait(), Status::empty);
  producer.kill();
  EXPECT_EQ(wait_through_descriptor(set), id);
  EXPECT_EQ(try_receive(in), Status::peer_died);
  EXPECT_EQ(receive(in), Status::peer_died);

  auto successor = this->shared.producer().value();
  EXPECT_EQ(set.try_wait(), Status::empty);
  EXPECT_EQ(try_receive(in), Status::empty);
  successor.close();
  EXPECT_EQ(set.wait().value(), id);
  EXPECT_EQ(try_receive(in), Status::closed);
}

TYPED_TEST(SharedMembers, AProducerIsWokenByRoom) {
  auto in = reader_of(this->shared).value();
  auto out = this->shared.producer().value();
  if (!fill(out)) return;
  WaitSet set;
  set.add(out);
  EXPECT_EQ(set.try_wait(), Status::empty);
  while (try_receive(in) == Status{}) {
  }
  wait_through_descriptor(set);
  EXPECT_EQ(try_send(out), Status{});
}

TYPED_TEST(SharedMembers, StopWhenAsked) {
  auto in = reader_of(this->shared).value();
  const std::jthread waiter([&](const std::stop_token& stop) {
    EXPECT_EQ(receive(in, stop), Status::cancelled);
  });
  let_waiters_settle();
}

TEST(SharedMember, LeavesTheDescriptorQuietWhileIdle) {
  const Name name;
  const auto shared = create_shared<MpscQueue<int>>(name);
  auto out = shared.producer().value();
  WaitSet set;  // It outlives the handle.
  auto in = shared.consumer().value();
  set.add(in);
  EXPECT_EQ(set.try_wait(), Status::empty);
  EXPECT_FALSE(is_readable(set.fd(), 120));
}

// The set never runs dry, and no clock tells it when to look for a death.
TEST(SharedMember, ABusyMemberHidesNeitherItsItemNorItsPeersDeath) {
  const Name name;
  const auto shared = create_shared<SpscQueue<int, SpinWait>>(name);
  auto in = shared.consumer().value();
  Child producer([&] {
    auto out = shared.producer().value();
    out.push(1);
    pause();
  });
  SpscQueue<int> roomy(1);
  auto always_ready = roomy.producer();
  WaitSet set;
  set.add(always_ready);
  const std::size_t id = set.add(in);
  while (set.try_wait().value() != id) std::this_thread::yield();
  EXPECT_EQ(in.try_pop().value(), 1);
  producer.kill();
  int turns = 0;
  while (set.try_wait().value() != id) ASSERT_LT(++turns, 10'000);
  EXPECT_EQ(in.try_pop(), Status::peer_died);
}

TEST(SharedMember, GoesBeforeALowerPriorityEvenIfItWasParked) {
  const Name names[3];
  std::vector<Shared<SpscQueue<int>>::Consumer> ins;
  for (const Name& name : names)
    ins.push_back(create_shared<SpscQueue<int>>(name).consumer().value());
  SpscQueue<int> local(1);
  auto local_in = local.consumer();
  WaitSet set;
  for (auto& in : ins) set.set_priority(set.add(in), 1);
  set.add(local_in);
  for (std::size_t id = 0; id < ins.size(); ++id) {
    ASSERT_EQ(set.try_wait(), Status::empty);
    local.producer().push(1);
    Shared<SpscQueue<int>>::open(names[id])->producer()->push(1);
    ASSERT_EQ(set.try_wait().value(), id);
    ins[id].pop();
    local_in.pop();
  }
}

TEST(SharedMember, SeesProgressThatWakesNobody) {
  const Name name;
  const auto feed = create_shared<LossyBroadcastQueue<int, NapWait>>(name);
  using Feed = Shared<LossyBroadcastQueue<int>>;
  for (const auto& opened : {Feed::open(name), Feed::open_read_only(name)}) {
    auto in = opened->subscribe().value();
    WaitSet set;
    set.add(in);
    EXPECT_EQ(set.try_wait(), Status::empty);
    feed.producer()->push(1);
    wait_through_descriptor(set);
    EXPECT_EQ(in.try_pop().value(), 1);
  }
}

TEST(SharedMember, ALookLeavesAReservationAnnounced) {
  const Name name;
  const auto shared = create_shared<MpscRecordQueue<>>(name);
  auto in = shared.consumer().value();
  auto out = shared.producer().value();
  WaitSet set;
  set.add(out);
  out.push("first");
  as_chars(*out.reserve(24))[0] = 'x';
  EXPECT_EQ(set.try_wait(), Status::empty);
  EXPECT_EQ(receive(in), Status{});
  EXPECT_EQ(told(in),
            Status::timeout);  // This would repair a dead producer's claim.
  out.commit(1);
  EXPECT_EQ(as_text(in.try_peek().value()), "x");
}

}  // namespace
}  // namespace acqrel::test
