// Peers that come, leave and die in any order, and at any step of a call.

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <list>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "tests/shared/structures.h"
#include "tests/support/hooks.h"
#include "tests/support/processes.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

// A process that holds a handle until it is told to leave, or is killed.
class Holder {
 public:
  explicit Holder(auto attach)
      : child_([&] {
          const auto handle = attach();
          EXPECT_TRUE(handle);
          raise(SIGSTOP);
        }) {
    waitpid(child_.id(), nullptr, WUNTRACED);
  }

  void leave() {
    child_.resume();
    EXPECT_EQ(child_.wait(), 0);
  }

 private:
  Child child_;
};

// The model: they are dead if nobody is there and the last to go was killed.
// It is asked only now and then, since a look may clear up.
void expect_true_reports(unsigned seed, std::size_t most, auto attach,
                         auto says_dead) {
  std::mt19937 random(seed);
  std::list<Holder> peers;
  bool last_was_killed = false;
  for (int event = 0; event < (most == 1 ? 20 : 200); ++event) {
    if (peers.empty() || (peers.size() < most && random() % 2 == 0)) {
      peers.emplace_back(attach);
    } else {
      const auto peer = std::next(
          peers.begin(), static_cast<std::ptrdiff_t>(random() % peers.size()));
      last_was_killed = random() % 2 == 0;
      if (!last_was_killed) peer->leave();
      peers.erase(peer);
    }
    if (random() % 4 < (peers.empty() ? 3U : 1U)) {
      ASSERT_EQ(says_dead(), peers.empty() && last_was_killed)
          << "seed " << seed << ", event " << event;
    }
  }
}

template <typename Q>
class History : public testing::Test {};
TYPED_TEST_SUITE(History, SharedQueues);

TYPED_TEST(History, AConsumerIsToldOfADeathOnlyIfItWasTheLastToGo) {
  constexpr auto kKind = TypeParam::InternalTraits::kKind;
  const Name name;
  const auto queue = create_shared<TypeParam>(name);
  auto in = reader_of(queue).value();
  expect_true_reports(
      static_cast<unsigned>(kKind), internal::has_many_producers(kKind) ? 3 : 1,
      [&] { return queue.producer(); },
      [&] { return told(in) == Status::peer_died; });
}

TEST(Histories, AProducerIsToldOfADeathOnlyIfItWasTheLastToGo) {
  const Name name;
  const auto queue = Shared<MpmcQueue<int>>::create(name, 1).value();
  queue.producer()->push(1);
  expect_true_reports(
      1, 3, [&] { return queue.consumer(); },
      [&] {
        return queue.producer()->try_push_for(2, 0s) == Status::peer_died;
      });
}

// The calls take far less time than passes between two looks by the clock.
TEST(Histories, ACountOfTriesGetsPastADeadClaim) {
  struct Deadly {
    // NOLINTNEXTLINE(google-explicit-constructor)
    operator int() const {
      die();
      return 0;
    }
  };
  const Name name;
  const auto queue = Shared<MpmcQueue<int>>::create(name, 4).value();
  auto in = queue.consumer().value();
  EXPECT_EQ(in.try_pop(), Status::empty);
  until_killed([&] { queue.producer()->push(Deadly{}); });
  queue.producer()->push(1);
  int tries = 0;
  while (!in.try_pop()) ASSERT_LT(++tries, 4096);
}

// A sleeper that missed the news would wake only at its next watch, each time.
template <typename Wait>
void expect_prompt_wake_up() {
  auto quickest = std::chrono::steady_clock::duration::max();
  for (int round = 0; round < 20 && quickest >= internal::kWatchInterval / 4;
       ++round) {
    const Name name;
    auto in = Shared<SpscQueue<int>>::create(name, 4)->consumer().value();
    std::thread sleeper([&] { EXPECT_TRUE(in.pop()); });
    std::this_thread::sleep_for(10ms);
    auto out = Shared<SpscQueue<int, Wait>>::open(name)->producer().value();
    std::this_thread::sleep_for(5ms);
    const auto pushed = std::chrono::steady_clock::now();
    out.push(1);
    sleeper.join();
    quickest = std::min(quickest, std::chrono::steady_clock::now() - pushed);
  }
  EXPECT_LT(quickest, internal::kWatchInterval / 4);
}

TEST(Histories, ASleeperNoticesAPeerThatAttachesLater) {
  expect_prompt_wake_up<NapWait>();
  expect_prompt_wake_up<SpinWait>();
}

template <typename Q>
class ManyKills : public testing::Test {
 protected:
  // Kills a few children in a row, each at a seeded step of `work`.
  void kill_some(const std::function<void()>& work) {
    for (auto left = 1 + random_() % 3; left != 0; --left) {
      const int step = static_cast<int>(random_() % 120);
      Child([&] { interrupt_at(step, work, die); }).wait();
    }
  }

  // How many fit once it has been drained. Until `expected` have, it tries on
  // past the next watch.
  static int room(auto& out, auto& in, int expected) {
    for (int misses = 0; misses < 2;)
      misses += try_receive(in) == Status{} || told(in) == Status{} ? 0 : 1;
    int count = 0;
    for (int tries = 0; tries < kTries && (tries == count || count < expected);
         ++tries)
      count += try_send(out) == Status{} ? 1 : 0;
    return count;
  }

  static constexpr int kTries = 5000;
  std::mt19937 random_{1};
  const Name name_;
  const Shared<Q> queue_ = create_shared<Q>(name_);
};
using HookedQueues =
    testing::Types<SpscQueue<int, SleepWait, HookedBackend>,
                   MpscQueue<int, SleepWait, HookedBackend>,
                   SpmcQueue<int, SleepWait, HookedBackend>,
                   MpmcQueue<int, SleepWait, HookedBackend>,
                   MpscRecordQueue<SleepWait, HookedBackend>,
                   BroadcastQueue<int, SleepWait, HookedBackend>,
                   MultiBroadcastQueue<int, SleepWait, HookedBackend>>;
TYPED_TEST_SUITE(ManyKills, HookedQueues);

TYPED_TEST(ManyKills, OfProducersLeaveAllTheRoom) {
  auto in = reader_of(this->queue_).value();
  const auto room = [&](int expected) {
    auto out = this->queue_.producer().value();
    const int count = this->room(out, in, expected);
    while (try_receive(in) == Status{}) {
    }
    return count;
  };
  const int all = room(0);
  for (int round = 0; round < 50; ++round) {
    this->kill_some([&] {
      auto out = this->queue_.producer().value();
      for (int item = 0; item < 4; ++item) try_send(out);
    });
    ASSERT_EQ(room(all), all) << round;
    EXPECT_EQ(this->queue_.size(), 0U) << round;
  }
}

TYPED_TEST(ManyKills, OfConsumersLeaveAllTheRoom) {
  auto out = this->queue_.producer().value();
  const auto room = [&](int expected) {
    auto in = reader_of(this->queue_).value();
    return this->room(out, in, expected);
  };
  const int all = room(0);
  for (int round = 0; round < 50; ++round) {
    this->kill_some([&] {
      auto in = reader_of(this->queue_).value();
      for (int item = 0; item < 4; ++item) try_receive(in);
    });
    if constexpr (requires { this->queue_.subscribe(); }) {
      int sent = 0;
      for (int tries = 0; tries < this->kTries && sent < 2 * all; ++tries)
        sent += try_send(out) == Status{} ? 1 : 0;
      ASSERT_EQ(sent, 2 * all) << "a dead subscriber is in the way";
    }
    ASSERT_EQ(room(all), all) << round;
  }
}

template <typename Q>
class LockFreeSlots : public testing::Test {
 protected:
  static constexpr int kCapacity = 4;

  // Returns how many went in.
  static int fill(auto& out, int first) {
    int count = 0;
    while (count <= kCapacity && out.try_push(first + count)) ++count;
    return count;
  }
  std::multiset<int> drain() {
    std::multiset<int> items;
    while (const auto item = in_.try_pop()) items.insert(*item);
    return items;
  }

  const Name name_;
  const Shared<Q> queue_ = Shared<Q>::create(name_, kCapacity).value();
  typename Shared<Q>::Producer out_ = queue_.producer().value();
  typename Shared<Q>::Consumer in_ = queue_.consumer().value();
};
using HookedLockFree =
    testing::Types<LockFreeQueue<int, SleepWait, HookedBackend>,
                   LockFreeStack<int, SleepWait, HookedBackend>>;
TYPED_TEST_SUITE(LockFreeSlots, HookedLockFree);

TYPED_TEST(LockFreeSlots, AKillAtAnyStepCostsOneItemAtMostAndNoSlot) {
  for (const int queued : {0, 2}) {
    for (const bool pushes : {true, false}) {
      for (int step = 0, ending = -SIGKILL; ending == -SIGKILL; ++step) {
        for (int item = 0; item < queued; ++item) this->out_.push(item);
        ending = Child([&] {
                   auto out = this->queue_.producer().value();
                   auto in = this->queue_.consumer().value();
                   const auto call = [&] {
                     if (pushes) out.push(-1);
                     if (!pushes) (void)in.try_pop();
                   };
                   interrupt_at(step, call, die);
                 }).wait();
        ASSERT_TRUE(this->out_.try_push(9));
        std::multiset<int> items = this->drain();
        items.erase(-1);
        ASSERT_EQ(items.erase(9), 1U) << step;
        ASSERT_GE(std::ssize(items), pushes ? queued : queued - 1) << step;

        // A producer that waits finds the slot, and so does a new one.
        if (step % 2 == 0) this->out_ = this->queue_.producer().value();
        for (int item = 0; item < this->kCapacity; ++item)
          ASSERT_TRUE(this->out_.try_push_for(item, 0s)) << step;
        ASSERT_FALSE(this->out_.try_push_for(9, 0s));
        ASSERT_EQ(this->drain(), std::multiset({0, 1, 2, 3})) << step;
      }
    }
  }
}

TYPED_TEST(LockFreeSlots, ALiveCallKeepsItsSlotAtAnyStep) {
  for (const bool pushes : {true, false}) {
    for (int step = 0, reached = 1; reached != 0; ++step) {
      std::multiset<int> sent{1};
      std::multiset<int> received;
      this->out_.push(1);
      const auto call = [&] {
        if (!pushes) received.insert(this->in_.try_pop().value());
        if (pushes && this->out_.try_push(2)) sent.insert(2);
      };
      reached = interrupt_at(step, call, [&] {
        auto other = this->queue_.producer().value();
        for (int count = this->fill(other, 10); count != 0; --count)
          sent.insert(9 + count);
      });
      received.merge(this->drain());
      ASSERT_EQ(received, sent) << step;
      ASSERT_EQ(this->fill(this->out_, 0), this->kCapacity) << step;
      this->drain();
    }
  }
}

// Such a handle holds a role, and shows no intent.
TYPED_TEST(LockFreeSlots, NoneIsRecoveredBesideAHandleOfAnEarlierRelease) {
  until_killed([&] {
    this->queue_.producer()->push(1);
    (void)this->queue_.consumer()->try_consume([](int) { die(); });
  });
  {
    const auto segment = internal::open_segment(
        this->name_, [](const auto&) { return Result<void, Error>(); }, {},
        /*writable=*/true);
    const internal::Roles consumers(**segment, false);
    const auto guard = (*segment)->locks.hold();
    ASSERT_TRUE((*segment)->locks.try_lock(consumers.lock_of(5)));
    consumers.set_process(5, 1);
    for (int item = 1; item < this->kCapacity; ++item) this->out_.push(item);
    EXPECT_EQ(this->out_.try_push_for(0, 0s), Status::timeout);
  }
  EXPECT_TRUE(this->out_.try_push_for(0, 0s));
}

}  // namespace
}  // namespace acqrel::test
