// WaitSet between threads.

#include "acqrel/queue/wait_set.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <deque>
#include <functional>
#include <optional>
#include <random>
#include <semaphore>
#include <stdexcept>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "tests/support/descriptors.h"
#include "tests/support/hooks.h"
#include "tests/support/processes.h"
#include "tests/support/structures.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

template <typename Q>
class WaitSetOf : public testing::Test {
 protected:
  WaitSet set;  // First, so that it outlives the queue.
  Q queue{64};
  decltype(reader_of(queue)) in = reader_of(queue);
  decltype(queue.producer()) out = queue.producer();
};
TYPED_TEST_SUITE(WaitSetOf, StructuresOn<arch::DefaultBackend>);

TYPED_TEST(WaitSetOf, AConsumerIsReadyWithAnItemOrAClose) {
  WaitSet& members = this->set;
  const std::size_t id = members.add(this->in);
  EXPECT_TRUE(is_readable(members.fd())) << "nothing has armed it yet";
  for (int lap = 0; lap < 100; ++lap) {
    ASSERT_EQ(members.try_wait(), Status::empty);
    ASSERT_FALSE(is_readable(members.fd()));
    ASSERT_EQ(try_send(this->out), Status{});
    for (int look = 0; look < 2; ++look) {
      ASSERT_TRUE(is_readable(members.fd()));
      ASSERT_EQ(members.try_wait().value(), id);
    }
    ASSERT_EQ(try_receive(this->in), Status{});
  }
  EXPECT_EQ(members.try_wait_for(1ms), Status::timeout);
  this->out.close();
  EXPECT_TRUE(is_readable(members.fd()));
  EXPECT_EQ(members.wait().value(), id);
  EXPECT_EQ(try_receive(this->in), Status::closed);
}

TYPED_TEST(WaitSetOf, AProducerIsReadyWithRoomOrAClose) {
  WaitSet& members = this->set;
  const std::size_t id = members.add(this->out);
  EXPECT_EQ(members.try_wait().value(), id);
  if (!fill(this->out)) return;
  EXPECT_EQ(members.try_wait(), Status::empty);
  while (try_receive(this->in) == Status{}) {
  }
  EXPECT_TRUE(is_readable(members.fd()));
  EXPECT_EQ(members.try_wait().value(), id);
  fill(this->out);
  EXPECT_EQ(members.try_wait(), Status::empty);
  this->in.close();
  EXPECT_EQ(members.wait().value(), id);
  EXPECT_EQ(try_send(this->out), Status::closed);
}

// A lost wake-up hangs it, since each item waits for the last to be taken.
TYPED_TEST(WaitSetOf, NoWakeUpIsLost) {
  constexpr int kItems = 300;
  std::atomic<int> received = 0;
  this->set.add(this->in);
  const std::jthread sender([&] {
    std::mt19937 random(1);
    for (int sent = 0; sent < kItems; ++sent) {
      while (received != sent) std::this_thread::yield();
      random_delay(random);
      send(this->out);
    }
  });
  while (received != kItems) {
    if (received % 2 == 0) {
      this->set.wait();
    } else {
      while (!this->set.try_wait()) is_readable(this->set.fd(), -1);
    }
    ASSERT_EQ(try_receive(this->in), Status{});
    ++received;
  }
}

// No member is served while one of a higher priority is ready, and those of the
// highest take turns.
TEST(WaitSet, PrioritiesAgreeWithAModel) {
  struct Line {
    SpscQueue<int> queue{4};
    SpscQueue<int>::Consumer in = queue.consumer();
    int priority = 0;
    std::size_t passed_over = 0;
  };
  constexpr std::size_t kLines = 7;
  std::mt19937 random(8);
  std::deque<Line> lines(kLines);
  WaitSet set;
  EXPECT_THROW(set.set_priority(0, 1), UsageError);
  for (Line& line : lines) set.add(line.in);
  for (int step = 0; step < 30'000; ++step) {
    const std::size_t some = random() % kLines;
    if (random() % 200 == 0) {
      lines[some].priority = static_cast<int>(random() % 3) - 1;
      set.set_priority(some, lines[some].priority);
      for (Line& line : lines) line.passed_over = 0;
    } else if (random() % (step / 1000 % 2 == 0 ? 3 : 2) != 0) {
      (void)lines[some].queue.producer().try_push(1);
    } else if (const auto id = set.try_wait()) {
      Line& served = lines[*id];
      for (Line& line : lines) {
        if (line.queue.size() == 0) continue;
        ASSERT_LE(line.priority, served.priority);
        if (line.priority == served.priority) {
          ASSERT_LT(line.passed_over++, kLines);
        }
      }
      served.passed_over = 0;
      ASSERT_TRUE(served.in.try_pop());
      if (random() % 8 == 0) served.in.try_consume_all([](int) {});
    }
  }
}

TEST(WaitSet, PrioritiesHoldForPushesMadeInOrderAtAnyStep) {
  using Queue = SpscQueue<int, SleepWait, HookedBackend>;
  for (const bool is_parked : {false, true}) {
    for (int step = 0;; ++step) {
      std::array<Queue, 3> queues{Queue(1), Queue(1), Queue(1)};
      std::array ins{queues[0].consumer(), queues[1].consumer(),
                     queues[2].consumer()};
      WaitSet set;
      set.set_priority(set.add(ins[0]), 2);
      if (is_parked) (void)set.try_wait();
      set.set_priority(set.add(ins[1]), 1);
      set.add(ins[2]);
      Result<std::size_t> ready = Status::empty;
      const auto push_in_order = [&] {
        for (Queue& queue : queues) queue.producer().push(1);
      };
      if (!interrupt_at(step, [&] { ready = set.try_wait(); }, push_in_order))
        break;
      EXPECT_EQ(ready.value_or(0U), 0U) << "at step " << step;
    }
  }
}

// Against a model: a member is ready exactly when its queue has an item, none
// is served twice while another waits, and the descriptor shows any that is.
TEST(WaitSet, AgreesWithAModel) {
  struct Line {
    SpscQueue<int> queue{4};
    SpscQueue<int>::Producer out = queue.producer();
    SpscQueue<int>::Consumer in = queue.consumer();
    std::size_t passed_over = 0;
  };
  constexpr std::size_t kLines = 7;
  std::mt19937 random(7);
  std::deque<Line> lines(kLines);
  WaitSet set;
  for (std::size_t id = 0; id < kLines; ++id)
    ASSERT_EQ(set.add(lines[id].in), id);
  for (int step = 0; step < 30'000; ++step) {
    // For long spells only the first few have traffic, so that the rest are
    // parked.
    const std::size_t some = random() % (step / 5000 % 2 == 0 ? kLines : 2);
    if (random() % 1000 == 0) {
      set.remove(some);
      ASSERT_EQ(set.add(lines[some].in), some);
      for (Line& line : lines) line.passed_over = 0;
    } else if (random() % 2 == 0) {
      (void)lines[some].out.try_push(1);
    } else if (std::ranges::any_of(
                   lines, [](Line& line) { return line.queue.size() != 0; })) {
      ASSERT_TRUE(is_readable(set.fd()));
      Line& served = lines[set.try_wait().value()];
      for (Line& line : lines) {
        if (line.queue.size() != 0) {
          ASSERT_LT(line.passed_over++, kLines);
        }
      }
      served.passed_over = 0;
      ASSERT_TRUE(served.in.try_pop());
    } else {
      ASSERT_EQ(set.try_wait(), Status::empty);
      ASSERT_FALSE(is_readable(set.fd()));
    }
  }
}

using HookedMember = MpmcQueue<int, Unpaced<SleepWait>, HookedBackend>;

std::size_t atomic_steps_of(const auto& operation) {
  std::size_t steps = 0;
  before_atomic = [&] { ++steps; };
  operation();
  before_atomic = nullptr;
  return steps;
}

TEST(WaitSet, IdleMembersCostAReadyOneNothing) {
  HookedMember busy(2), quiet(2);
  auto in = busy.consumer();
  std::deque<HookedMember::Consumer> idle;
  internal::BasicWaitSet<HookedBackend> set;
  set.add(in);
  const auto steps_with = [&](std::size_t members) {
    const std::size_t to_add = atomic_steps_of([&] {
      while (idle.size() < members)
        set.add(idle.emplace_back(quiet.consumer()));
    });
    EXPECT_LT(to_add, 20 * members);
    EXPECT_EQ(set.try_wait(), Status::empty);
    // A wake-up, a turn and arming, without the pause that follows a turn.
    return atomic_steps_of([&] {
      busy.producer().push(1);
      EXPECT_EQ(set.try_wait().value(), 0U);
      EXPECT_TRUE(in.try_pop());
      set.remove(0);
      EXPECT_EQ(set.add(in), 0U);
      EXPECT_EQ(set.try_wait(), Status::empty);
    });
  };
  steps_with(1);
  const std::size_t with_few = steps_with(2);
  EXPECT_EQ(steps_with(10'000), with_few);
  // The queue's places for listeners are found again as cheaply.
  for (std::size_t id = 1; id <= idle.size(); ++id) set.remove(id);
  idle.clear();
  EXPECT_EQ(steps_with(10'000), with_few);

  quiet.producer().push(1);
  for (std::size_t id = 1; id <= idle.size(); ++id)
    ASSERT_EQ(set.try_wait().value(), id);
}

// One thread plays every part, so a call that waited for another would hang.
struct TwoMembers {
  TwoMembers() {
    set.add(ins[0]);
    set.add(ins[1]);
  }
  void push(std::size_t id) { queues[id].producer().push(1); }
  void serve() {
    while (const auto id = set.try_wait()) EXPECT_TRUE(ins[*id].try_pop());
  }
  bool shows_any_item() const {
    return queues[0].size() + queues[1].size() == 0 ||
           is_readable(set.descriptor().fd());
  }

  std::array<HookedMember, 2> queues{HookedMember(2), HookedMember(2)};
  std::array<HookedMember::Consumer, 2> ins{queues[0].consumer(),
                                            queues[1].consumer()};
  internal::BasicWaitSet<HookedBackend> set;
};

TEST(WaitSet, AnOwnerThatStallsHoldsUpNoPeer) {
  for (int step = 0;; ++step) {
    TwoMembers two;
    two.push(0);
    if (!interrupt_at(step, [&] { two.serve(); }, [&] { two.push(1); })) break;
    EXPECT_TRUE(two.shows_any_item()) << step;
  }
}

TEST(WaitSet, APeerThatStallsHidesNoOtherPeersItem) {
  for (int step = 0;; ++step) {
    TwoMembers two;
    two.serve();
    const auto push_and_serve = [&] {
      two.push(1);
      EXPECT_TRUE(two.shows_any_item()) << step;
      two.serve();
      EXPECT_EQ(two.queues[1].size(), 0U) << step;
    };
    if (!interrupt_at(step, [&] { two.push(0); }, push_and_serve)) break;
    EXPECT_TRUE(two.shows_any_item()) << step;
  }
}

TEST(WaitSet, AChildThatIsForkedAtAnyStepOfAWakeUpCanDestroyIt) {
  const IdleThread other;
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    SpscQueue<int, SleepWait, HookedBackend> queue(1);
    auto in = queue.consumer();
    std::optional<WaitSet> set(std::in_place);
    set->add(in);
    EXPECT_EQ(set->try_wait(), Status::empty);
    const auto in_child = [&] {
      EXPECT_EQ(Child([&] { set.reset(); }).wait(), 0) << "at step " << step;
    };
    was_interrupted =
        interrupt_at(step, [&] { queue.producer().push(1); }, in_child) ? 1 : 0;
  }
}

TEST(WaitSet, ManySetsAndSleepersShareAQueue) {
  constexpr int kItems = 3000;
  MpmcQueue<int> queue(4);
  std::atomic<int> received = 0;
  in_parallel(4, [&](std::size_t id) {
    auto in = queue.consumer();
    if (id == 0) {
      std::mt19937 random(3);
      for (int sent = 0; sent < kItems; ++sent)
        random_delay(random), queue.producer().push(1);
      while (received != kItems) std::this_thread::yield();
      queue.close();
    } else if (id == 1) {
      for (const int item : in) received += item;
    } else {
      for (Result<int> item = 0; item != Status::closed;
           received += item.value_or(0)) {
        WaitSet set;  // So that sets also end while they are being woken.
        set.add(in);
        set.wait();
        item = in.try_pop();
      }
    }
  });
  EXPECT_EQ(received, kItems);
}

TEST(WaitSet, LooksWithoutTaking) {
  LossyBroadcastQueue<int> feed(2);
  auto late = feed.subscribe();
  feed.producer().push_many(std::array{1, 2, 3});
  MpscRecordQueue<> log(256);
  auto writer = log.producer();
  as_chars(*writer.reserve(1))[0] = 'x';
  WaitSet set;
  set.add(late), set.add(writer);
  EXPECT_EQ(set.wait().value() + set.wait().value(), 1U);
  EXPECT_EQ(late.try_pop(), Status::lagged);
  EXPECT_TRUE(writer.commit());
  EXPECT_EQ(as_text(*log.consumer().peek()), "x");
}

// Its move runs a test's own code, which may throw.
struct Intercepted {
  static inline std::function<void()> on_move;

  Intercepted() = default;
  // NOLINTNEXTLINE(performance-noexcept-move-constructor)
  Intercepted(Intercepted&&) {
    if (on_move) on_move();
  }
};

template <typename Queue>
void expect_a_look_to_leave_an_item_that_comes_back() {
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    Queue queue(4);
    queue.producer().emplace();
    auto member = queue.consumer();
    WaitSet set;
    set.add(member);
    std::binary_semaphore is_moving(0), may_throw(0);
    Intercepted::on_move = [&] {
      is_moving.release();
      may_throw.acquire();
      throw std::range_error("a move");
    };
    std::thread rival(
        [&] { EXPECT_THROW(queue.consumer().pop(), std::range_error); });
    is_moving.acquire();
    const auto let_throw = [&] {
      may_throw.release();
      rival.join();
    };
    was_interrupted =
        interrupt_at(step, [&] { (void)set.try_wait(); }, let_throw) ? 1 : 0;
    if (rival.joinable()) let_throw();
    Intercepted::on_move = nullptr;
    EXPECT_TRUE(queue.consumer().try_pop()) << "at step " << step;
  }
}

TEST(WaitSet, LeavesAnItemThatComesBackAtAnyStepOfALook) {
  expect_a_look_to_leave_an_item_that_comes_back<
      MpmcQueue<Intercepted, SleepWait, HookedBackend>>();
  expect_a_look_to_leave_an_item_that_comes_back<
      UnboundedQueue<Intercepted, SleepWait, HookedBackend>>();
  expect_a_look_to_leave_an_item_that_comes_back<
      LockFreeQueue<Intercepted, SleepWait, HookedBackend>>();
}

TEST(WaitSet, AStageIsWokenByTheOneBeforeIt) {
  BroadcastQueue<int> queue(4, 2);
  auto first = queue.subscribe();
  auto second = queue.subscribe_after(first);
  WaitSet set;
  set.add(second);
  queue.producer().push(1);
  queue.close();
  EXPECT_EQ(set.try_wait(), Status::empty);
  first.pop();
  EXPECT_TRUE(is_readable(set.fd()));
  EXPECT_TRUE(set.try_wait() && second.try_pop());
}

TEST(WaitSet, AStopEndsAWait) {
  auto [out, in] = make_channel<SpscQueue<int>>(1);
  WaitSet set;
  set.add(in);
  const std::jthread waiter([&](const std::stop_token& stop) {
    EXPECT_EQ(set.wait(stop), Status::cancelled);
  });
  let_waiters_settle();
}

TEST(WaitSet, RefusesMistakes) {
  SpscQueue<int> queue(1);
  auto in = queue.consumer();
  WaitSet set;
  EXPECT_EQ(set.wait(), Status::closed);
  EXPECT_EQ(set.try_wait(), Status::empty);
  EXPECT_THROW(set.remove(0), UsageError);
  set.add(in);
  EXPECT_THROW(set.add(in), UsageError);
  auto moved = std::move(in);
  EXPECT_THROW(set.wait(), UsageError);
  set.remove(0);
  EXPECT_THROW(set.add(in), UsageError);  // NOLINT(bugprone-use-after-move)
  EXPECT_EQ(set.add(moved), 0U);
}

}  // namespace
}  // namespace acqrel::test
