// Kills children at seeded moments, 60 times for each case. Each child
// takes over from the last.

#include <array>
#include <atomic>
#include <chrono>
#include <random>
#include <stdexcept>
#include <thread>
#include <type_traits>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "tests/support/hooks.h"
#include "tests/support/items.h"
#include "tests/support/processes.h"
#include "tests/support/queues.h"
#include "tests/support/records.h"
#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;
using Item = Wide<64>;  // So that most of a child's time is inside a call.
constexpr int kKills = 60;

template <typename Queue>
constexpr bool kHoldsItems = std::is_same_v<typename Queue::value_type, Item>;

template <typename Queue>
auto create(const Name& name) {
  if constexpr (requires { Shared<Queue>::create(name, 1, 1); }) {
    return Shared<Queue>::create(name, 256, 2).value();
  } else {
    return Shared<Queue>::create(name, kHoldsItems<Queue> ? 256 : 1 << 16)
        .value();
  }
}

auto attached_reader(const auto& queue) {
  if constexpr (requires { queue.subscribe(); }) {
    return queue.subscribe().value();
  } else {
    return queue.consumer().value();
  }
}

// A byte stream is used in whole items, which divide its capacity.
template <typename Producer>
Status send_number(Producer& out, std::uint64_t number,
                   std::chrono::seconds limit) {
  if constexpr (requires { out.max_record_size(); }) {
    return out.try_push_for(record_for(number, 8 + number % 61 * 16), limit)
        .error();
  } else if constexpr (requires { out.write({}); }) {
    return out.try_write_for(record_for(number, 512), limit).error();
  } else {
    return out.try_push_for(Item(number), limit).error();
  }
}

// Calls `seen` before the item is let go, if it can be read in place.
template <typename Consumer>
Status receive_number(Consumer& in, std::chrono::seconds limit, auto seen) {
  if constexpr (requires { in.release(); }) {
    const auto record = in.try_peek_for(limit);
    if (record) seen(number_in(*record)), in.release();
    return record.error();
  } else if constexpr (requires { in.read({}); }) {
    std::array<std::byte, 512> bytes{};
    const auto count = in.try_read_for(bytes, limit);
    if (count) seen(number_in(bytes));
    return count.error();
  } else {
    const auto check = [&](const Item& item) {
      EXPECT_TRUE(item.whole());
      seen(item.number());
    };
    if constexpr (requires { in.peek(1); }) {
      if (const auto items = in.try_peek(1))
        return check(items->front()), in.release(1), Status{};
      if (limit != 0s) return in.peek(1), Status::busy;
    }
    const auto item = in.try_pop_for(limit);
    if (item) check(*item);
    return item.error();
  }
}

// Runs `step` until the child is at work, and then for a seeded moment.
void keep_up(std::mt19937& random, const std::atomic<bool>& working,
             auto step) {
  while (!working) step(), std::this_thread::yield();
  const auto end = std::chrono::steady_clock::now() +
                   std::chrono::microseconds(random() % 600);
  while (std::chrono::steady_clock::now() < end) step();
}

struct Notes {
  std::atomic<bool> working;
  std::atomic<std::uint64_t> done;  // How many the children have finished with.
};

template <typename Queue>
class ProducerKilled : public testing::Test {};
using AllQueues = testing::Types<
    SpscQueue<Item>, MpscQueue<Item>, SpmcQueue<Item>, MpmcQueue<Item>,
    BroadcastQueue<Item>, LossyBroadcastQueue<Item>, ByteStream<>,
    SpscRecordQueue<>, MpscRecordQueue<>, MultiBroadcastQueue<Item>,
    LockFreeQueue<Item>, LowLatencyQueue<Item>, FanInQueue<Item>>;
TYPED_TEST_SUITE(ProducerKilled, AllQueues);

TYPED_TEST(ProducerKilled, NothingIsTornOrLost) {
  const Name name;
  const auto queue = create<TypeParam>(name);
  auto in = attached_reader(queue);
  const Inherited<Notes> notes;
  std::mt19937 random(1);
  std::uint64_t received = 0;
  const auto next = [&] {
    if constexpr (requires { in.missed(); }) return received + in.missed();
    return received;
  };
  const auto step = [&] {
    return receive_number(in, 0s, [&](std::uint64_t number) {
      EXPECT_EQ(number, next());
      ++received;
    });
  };
  for (int kill = 0; kill < kKills && !this->HasFailure(); ++kill) {
    notes->working = false;
    Child child([&] {
      auto out = queue.producer().value();
      notes->working = true;
      for (notes->done = next();
           send_number(out, notes->done, 60s) == Status{};)
        ++notes->done;
    });
    keep_up(random, notes->working, step);
    ASSERT_EQ(child.kill(), -SIGKILL);
    for (Status status{}; status != Status::peer_died; status = step()) {
      ASSERT_TRUE(status == Status{} || status == Status::lagged) << status;
    }
    EXPECT_GE(next(), notes->done);
  }
  auto out = queue.producer().value();
  const std::uint64_t last = next();
  EXPECT_EQ(send_number(out, last, 0s), Status{});
  EXPECT_EQ(step(), Status{});
}

template <typename Queue>
class ConsumerKilled : public testing::Test {};
using WaitedForQueues =
    testing::Types<SpscQueue<Item>, MpscQueue<Item>, SpmcQueue<Item>,
                   MpmcQueue<Item>, BroadcastQueue<Item>, SpscRecordQueue<>,
                   MpscRecordQueue<>, LowLatencyQueue<Item>, FanInQueue<Item>>;
TYPED_TEST_SUITE(ConsumerKilled, WaitedForQueues);

TYPED_TEST(ConsumerKilled, TheNextCarriesOn) {
  constexpr bool kBroadcast = std::is_same_v<TypeParam, BroadcastQueue<Item>>;
  const Name name;
  const auto queue = create<TypeParam>(name);
  auto out = queue.producer().value();
  const Inherited<Notes> notes;
  std::mt19937 random(2);
  std::uint64_t sent = 0;
  const auto step = [&] {
    const Status status = send_number(out, sent, 0s);
    if (status == Status{}) ++sent;
    return status;
  };
  for (int kill = 0; kill < kKills && !this->HasFailure(); ++kill) {
    notes->working = false;
    Child child([&] {
      auto in = attached_reader(queue);
      // In place the last item may come again. A pop may have taken it along.
      constexpr bool kAtLeastOnce = requires { in.try_peek(); };
      for (bool first = true; !this->HasFailure();) {
        receive_number(in, 60s, [&](std::uint64_t number) {
          const bool seam = std::exchange(first, false);
          EXPECT_TRUE(number == notes->done ||
                      (seam && (kBroadcast ||
                                number == (kAtLeastOnce ? notes->done - 1
                                                        : notes->done + 1))))
              << number << " after " << notes->done;
          notes->done = number + 1;
          notes->working = true;
        });
      }
      notes->working = true;
    });
    keep_up(random, notes->working, step);
    ASSERT_EQ(child.kill(), -SIGKILL);
    Status status{};
    for (int i = 0; i < 2000 && status == Status{}; ++i) status = step();
    EXPECT_EQ(status, kBroadcast ? Status{} : Status::peer_died);
  }
}

// Stops `live` and `doomed` at seeded moments, and kills the second. `step`,
// which repairs, runs while the first may be stopped inside a claim.
void stop_and_kill(std::mt19937& random, const Child& live, Child& doomed,
                   const std::atomic<bool>& working, auto step) {
  keep_up(random, working, step);
  doomed.stop();
  keep_up(random, working, step);
  if (random() % 2 == 0) doomed.resume(), keep_up(random, working, step);
  const bool stops = random() % 4 != 0;
  if (stops) live.stop();
  EXPECT_EQ(doomed.kill(), -SIGKILL);
  keep_up(random, working, step);
  if (stops) live.resume();
}

template <typename Queue>
class KilledBesideAProducer : public testing::Test {};
using ManyProducerQueues =
    testing::Types<MpscQueue<Item>, MpmcQueue<Item>, MpscRecordQueue<>,
                   MultiBroadcastQueue<Item>, LockFreeQueue<Item>,
                   FanInQueue<Item>>;
TYPED_TEST_SUITE(KilledBesideAProducer, ManyProducerQueues);

// The live producer sends even numbers, and the doomed ones odd.
TYPED_TEST(KilledBesideAProducer, RepairTakesNothingFromIt) {
  const Name name;
  const auto queue = create<TypeParam>(name);
  auto in = attached_reader(queue);
  const Inherited<Notes> notes;
  std::mt19937 random(4);
  std::uint64_t next = 0;
  const auto step = [&] {
    receive_number(in, 0s, [&](std::uint64_t number) {
      if (number % 2 == 0) {
        EXPECT_EQ(number, std::exchange(next, number + 2));
      }
    });
  };
  const Child live([&] {
    auto out = queue.producer().value();
    for (std::uint64_t number = 0; send_number(out, number, 600s) == Status{};)
      number += 2;
  });
  for (int kill = 0; kill < kKills && !this->HasFailure(); ++kill) {
    notes->working = false;
    Child doomed([&] {
      for (auto out = queue.producer().value();; notes->working = true)
        send_number(out, 1, 0s);
    });
    stop_and_kill(random, live, doomed, notes->working, step);
  }
  const auto has_gone_on = [&, end = next + 2000] { return next >= end; };
  while (!has_gone_on()) step();
}

template <typename Queue>
class KilledBesideAConsumer : public testing::Test {};
using ManyConsumerQueues =
    testing::Types<SpmcQueue<Item>, MpmcQueue<Item>, BroadcastQueue<Item>,
                   MultiBroadcastQueue<Item>, LockFreeQueue<Item>>;
TYPED_TEST_SUITE(KilledBesideAConsumer, ManyConsumerQueues);

TYPED_TEST(KilledBesideAConsumer, RepairTakesNothingFromIt) {
  const Name name;
  const auto queue = create<TypeParam>(name);
  auto out = queue.producer().value();
  const Inherited<Notes> notes;
  std::mt19937 random(5);
  std::uint64_t sent = 0;
  const auto step = [&] {
    sent += send_number(out, sent, 0s) == Status{} ? 1U : 0U;
  };
  Child live([&] {
    for (auto in = attached_reader(queue); const auto item = in.pop();) {
      EXPECT_TRUE(item->whole() && item->number() >= notes->done);
      notes->done = item->number() + 1;
    }
  });
  while (notes->done == 0) step();
  for (int kill = 0; kill < kKills; ++kill) {
    notes->working = false;
    Child doomed([&] {
      for (auto in = attached_reader(queue);; notes->working = true)
        (void)in.try_pop();
    });
    stop_and_kill(random, live, doomed, notes->working, step);
  }
  for (const std::uint64_t end = sent + 1000; notes->done < end;) step();
  queue.close();
  EXPECT_EQ(live.wait(), 0);
}

template <typename Queue>
class KilledInAForcePush : public testing::Test {};
using ForcingQueues =
    testing::Types<SpmcQueue<int, SleepWait, HookedBackend>,
                   MpmcQueue<int, SleepWait, HookedBackend>,
                   LockFreeQueue<int, SleepWait, HookedBackend>>;
TYPED_TEST_SUITE(KilledInAForcePush, ForcingQueues);

TYPED_TEST(KilledInAForcePush, AtAnyStepLeavesAQueueThatWorks) {
  for (int step = 0, status = -SIGKILL; status == -SIGKILL; ++step) {
    SCOPED_TRACE(step);
    const Name name;
    const auto queue = Shared<TypeParam>::create(name, 2).value();
    queue.producer()->push_many(std::array{1, 2});
    status = Child([&] {
               auto out = queue.producer().value();
               interrupt_at(step, [&] { (void)out.force_push(3); }, die);
             }).wait();
    auto out = queue.producer().value();
    // With no consumer there, a force_push must repair for itself.
    for (int item = 4; item < 8 && step % 2 == 0; ++item) {
      while (out.force_push(item) == Status::busy) std::this_thread::yield();
    }
    auto in = queue.consumer().value();
    int last = 0;
    while (const auto item = in.try_pop_for(0s))
      EXPECT_LT(std::exchange(last, *item), *item);
    EXPECT_GE(last, 2);
    for (int item = 8; item < 13; ++item) {
      ASSERT_TRUE(out.try_push_for(item, 10s));
      ASSERT_EQ(in.try_pop_for(10s).value(), item);
    }
  }
}

// Dies as it is converted, and so inside a push.
struct DiesAsAnInt {
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator int() const { return die(), 0; }
};

// The first kill leaves a claim that becomes a hole. The second comes at each
// step of a call that makes that hole, or uses it up.
template <typename Q>
void expect_two_kills_to_leave_the_size_right(auto second_call) {
  for (int step = 0, status = -SIGKILL; status == -SIGKILL; ++step) {
    const Name name;
    const auto queue = Shared<Q>::create(name, 4).value();
    until_killed([&] { queue.producer()->push(DiesAsAnInt{}); });
    queue.producer()->push_many(std::array{1, 2, 3});
    status = Child([&] {
               interrupt_at(step, [&] { second_call(queue); }, die);
             }).wait();
    auto out = queue.producer().value();
    auto in = queue.consumer().value();
    for (int lap = 0; lap < 3; ++lap) {
      while (in.try_pop_for(0s)) {
      }
      EXPECT_EQ(queue.size(), 0U) << "step " << step;
      std::size_t pushed = 0;
      while (out.try_push_for(4, 0s)) ++pushed;
      EXPECT_EQ(queue.size(), pushed) << "step " << step;
    }
    EXPECT_EQ(queue.size(), 4U) << "step " << step;
  }
}

// It and the repair could each count the hole out.
TEST(AKilledForcePushOverAHole, LeavesTheSizeRight) {
  struct Checked {
    explicit Checked(int number) {
      if (number < 0) throw std::range_error("negative");
    }
  };
  using Queue = Shared<MpmcQueue<Checked, SleepWait, HookedBackend>>;
  static_assert(std::is_standard_layout_v<Queue>);
  for (int delay = 0; delay < 24; delay += 4) {
    for (int step = 0; step < 50; ++step) {
      const Name name;
      const auto queue = Queue::create(name, 2).value();
      auto out = queue.producer().value();
      auto in = queue.consumer().value();
      EXPECT_THROW((void)out.try_emplace(-1), std::range_error);
      out.emplace(1);
      const auto force = [&] {
        auto doomed = queue.producer().value();
        interrupt_at(step, [&] { (void)doomed.force_push(Checked(3)); }, die);
      };
      interrupt_at(
          delay, [&] { (void)out.try_push_for(Checked(2), 0s); },
          [&] { Child(force).wait(); });
      for (int lap = 0; lap < 4; ++lap) {
        (void)out.try_push_for(Checked(4), 0s);
        for (int pop = 0; pop < 3; ++pop) (void)in.try_pop_for(0s);
      }
      EXPECT_THROW((void)out.try_emplace(-1), std::range_error);
      ASSERT_EQ(queue.size(), 0U) << "delay " << delay << ", step " << step;
    }
  }
}

TEST(TwoKills, LeaveTheSizeRight) {
  using Mpmc = MpmcQueue<int, SleepWait, HookedBackend>;
  const auto pop = [](const auto& queue) { (void)queue.consumer()->try_pop(); };
  expect_two_kills_to_leave_the_size_right<
      MpscQueue<int, SleepWait, HookedBackend>>(pop);
  expect_two_kills_to_leave_the_size_right<Mpmc>(pop);
  expect_two_kills_to_leave_the_size_right<Mpmc>(
      [](const auto& queue) { (void)queue.producer()->force_push(5); });
}

// The consumer takes the item and stops polling the lane while the producer
// stands at one step of its push. The producer dies at the next.
TEST(KilledInAReport, HidesNoItemOfItsSuccessor) {
  using Queue = Shared<FanInQueue<int, NapWait, HookedBackend>>;
  for (int step = 0, status = -SIGKILL; status == -SIGKILL; ++step) {
    const Name name;
    const auto queue = Queue::create(name, 4, 10).value();
    auto in = queue.consumer().value();
    std::vector<Queue::Producer> others;  // So that there are enough to sweep.
    while (others.size() < 9) others.push_back(queue.producer().value());
    const Inherited<Notes> notes;
    Child child([&] {
      auto out = queue.producer().value();
      interrupt_at(
          step, [&] { out.push(1); },
          [&] {
            notes->working = true;
            while (notes->done == 0) std::this_thread::yield();
            before_atomic = [steps = 0]() mutable {
              if (steps++ != 0) die();
            };
          });
      notes->working = true;
    });
    while (!notes->working) std::this_thread::yield();
    for (int poll = 0; poll < 2000; ++poll) (void)in.try_pop();
    notes->done = 1;
    status = child.wait();
    queue.producer()->push(2);
    int last = 0;
    while (const auto item = in.try_pop()) last = *item;
    EXPECT_EQ(last, 2) << step;
  }
}

TEST(SlowForcePush, IsNotTakenForADeadConsumer) {
  for (int step = 0;; ++step) {
    const Name name;
    const auto queue =
        Shared<MpmcQueue<int, SleepWait, HookedBackend>>::create(name, 2)
            .value();
    auto out = queue.producer().value();
    out.push_many(std::array{1, 2});
    int owed = 1 + 2 + 4;
    const auto repair = [&] {
      owed += queue.producer()->try_push_for(8, 0s) ? 8 : 0;
    };
    if (!interrupt_at(
            step, [&] { owed -= out.force_push(4)->value(); }, repair))
      break;
    while (const auto item = queue.consumer()->try_pop()) owed -= *item;
    EXPECT_EQ(owed, 0) << step;
  }
}

TEST(KilledInAPush, OtherProducersGoOnThoughNobodySubscribes) {
  const Name name;
  const auto queue =
      Shared<MultiBroadcastQueue<int>>::create(name, 4, 1).value();
  until_killed([&] { queue.producer()->push(DiesAsAnInt{}); });
  auto out = queue.producer().value();
  for (int item = 0; item < 20; ++item) ASSERT_TRUE(out.push(item));
}

TEST(WriterKilled, ASeqlockIsWholeOrBusyAndAStoreMendsIt) {
  const Name name;
  const auto lock = Shared<Seqlock<Item>>::create(name, Item(0)).value();
  const Inherited<Notes> notes;
  std::mt19937 random(3);
  const auto step = [&] {
    const auto value = lock.try_load();
    EXPECT_TRUE(value == Status::busy || value->whole());
  };
  for (int kill = 0; kill < kKills; ++kill) {
    notes->working = false;
    Child child([&] {
      for (auto writer = lock.writer().value();; notes->working = true)
        writer.store(Item(++notes->done));
    });
    keep_up(random, notes->working, step);
    ASSERT_EQ(child.kill(), -SIGKILL);
    step();
  }
  lock.writer()->store(Item(7));
  EXPECT_EQ(lock.load()->number(), 7U);
}

}  // namespace
}  // namespace acqrel::test
