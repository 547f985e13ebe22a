// What sets the lock-free structures apart: a thread may stop at any step.

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/hooks.h"
#include "tests/support/items.h"
#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

// Counts what goes in and comes out, so that nothing is lost or repeated
// unseen.
template <typename Queue>
struct Audited {
  static constexpr int kCapacity = 4;

  // What another thread does: many laps through every slot but the stopped
  // ones.
  bool runs_laps(int stopped) {
    auto out = queue.producer();
    auto in = queue.consumer();
    for (int lap = 0; lap < 10; ++lap) {
      while (pop(in)) {
      }
      if (in.try_pop() != Status::empty) return false;
      for (int i = stopped; i < kCapacity; ++i) {
        if (!push(out)) return false;
      }
      if (!pop(in)) return false;
    }
    return true;
  }

  bool push(auto&& out) {
    const int item = ++last;
    return out.try_push(item) && (pushed.push_back(item), true);
  }
  bool pop(auto&& in) {
    const auto item = in.try_pop();
    return item && (popped.push_back(*item), true);
  }

  void expect_all_accounted_for() {
    while (pop(queue.consumer())) {
    }
    std::ranges::sort(pushed);
    std::ranges::sort(popped);
    EXPECT_EQ(pushed, popped);
    EXPECT_EQ(queue.producer()
                  .try_push_many(std::array<int, kCapacity + 1>{})
                  .value(),
              std::size_t{kCapacity});
  }

  Queue queue{kCapacity};
  std::vector<int> pushed;
  std::vector<int> popped;
  int last = 0;
};

template <template <typename, typename, typename> typename Template>
using Hooked = Audited<Template<int, SleepWait, HookedBackend>>;

template <typename Audit>
std::vector<std::function<void()>> calls_on(Audit& audit) {
  return {[&] { audit.push(audit.queue.producer()); },
          [&] { audit.pop(audit.queue.consumer()); },
          [&] {  // It falls asleep if there is nothing.
            if (const auto item = audit.queue.consumer().try_pop_for(
                    std::chrono::microseconds(200)))
              audit.popped.push_back(*item);
          }};
}

// Stops each call before each of its atomic steps. Returns how often that held
// the others up.
template <typename Audit>
int steps_that_hold_others_up() {
  int held_up = 0;
  for (std::size_t call = 0; call < 3; ++call) {
    for (const int fill : {0, 1, Audit::kCapacity}) {
      for (int step = 0; step < 400; ++step) {
        Audit audit;
        for (int i = 0; i < fill; ++i) audit.push(audit.queue.producer());
        if (!interrupt_at(step, calls_on(audit)[call],
                          [&] { held_up += audit.runs_laps(1) ? 0 : 1; }))
          break;
        audit.expect_all_accounted_for();
      }
    }
  }
  return held_up;
}

TEST(StoppedAtEachStep, ALockFreeQueueGoesOn) {
  EXPECT_EQ(steps_that_hold_others_up<Hooked<LockFreeQueue>>(), 0);
}
TEST(StoppedAtEachStep, ALockFreeStackGoesOn) {
  EXPECT_EQ(steps_that_hold_others_up<Hooked<LockFreeStack>>(), 0);
}
TEST(StoppedAtEachStep, AnMpmcQueueDoesNot) {
  EXPECT_GT(steps_that_hold_others_up<Hooked<MpmcQueue>>(), 0);
}

template <typename K>
class LockFreeTest : public testing::Test {};
using LockFreeKinds = testing::Types<LockFree, Kind<LockFreeStack, true, true>>;
TYPED_TEST_SUITE(LockFreeTest, LockFreeKinds);

TYPED_TEST(LockFreeTest, ThreeStoppedCallsCostThreeSlots) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    Audited<QueueOf<TypeParam, int, SleepWait, HookedBackend>> audit;
    const std::function<void(int)> stop_another = [&](int stopped) {
      if (random() % 2 == 0) audit.push(audit.queue.producer());
      if (stopped == 3) {
        EXPECT_TRUE(audit.runs_laps(stopped)) << "round " << round;
        return;
      }
      interrupt_at(static_cast<int>(random() % 16),
                   calls_on(audit)[random() % 2],
                   [&] { stop_another(stopped + 1); });
    };
    stop_another(0);
    audit.expect_all_accounted_for();
  }
}

// NOLINTBEGIN(bugprone-use-after-move): a refused push gives its item back.
TYPED_TEST(LockFreeTest, ACloseDoesNotWaitForAStoppedPush) {
  for (int step = 0;; ++step) {
    QueueOf<TypeParam, std::unique_ptr<int>, SleepWait, HookedBackend> queue(2);
    auto item = std::make_unique<int>(1);
    Result<void> pushed;
    bool arrived = false;
    const auto close_and_drain = [&] {
      queue.close();
      arrived = queue.consumer().try_pop().has_value();
      EXPECT_EQ(queue.consumer().try_pop(), Status::closed);
    };
    if (!interrupt_at(
            step, [&] { pushed = queue.producer().push(std::move(item)); },
            close_and_drain))
      break;
    EXPECT_EQ(pushed.error(), arrived ? Status{} : Status::closed) << step;
    EXPECT_EQ(item == nullptr, arrived) << step;
    EXPECT_EQ(queue.consumer().try_pop(), Status::closed) << step;
  }
}

// Has a const member, cannot be assigned, and its move may throw.
struct Parcel {
  // NOLINTNEXTLINE(google-explicit-constructor)
  Parcel(std::unique_ptr<int> its_content) : content(std::move(its_content)) {}
  explicit Parcel(int* its_content) : content(its_content) {}

  const std::string label;
  std::unique_ptr<int> content;
};

TYPED_TEST(LockFreeTest, APushThatCannotBeUndoneIsRefusedFirstOrDelivered) {
  for (int way = 0; way < 4; ++way) {
    for (int step = 0;; ++step) {
      QueueOf<TypeParam, Parcel, SleepWait, HookedBackend> queue(2);
      auto out = queue.producer();
      auto in = queue.consumer();
      std::array<Parcel, 1> items{std::make_unique<int>(1)};
      std::unique_ptr<int>& content = items[0].content;
      Status pushed{};
      const auto push = [&] {
        if (way == 0) pushed = out.push(std::move(items[0])).error();
        if (way == 1) pushed = out.push_many(as_moved(items)).error();
        if (way == 2) pushed = out.push(std::move(content)).error();
        if (way == 3) pushed = out.emplace(content.get()).error();
        if (way == 3 && pushed == Status{}) std::ignore = content.release();
      };
      Status first{};
      const auto close_and_pop = [&] {
        queue.close();
        first = in.try_pop().error();
      };
      if (!interrupt_at(step, push, close_and_pop)) break;
      const Status last = first == Status::busy ? in.try_pop().error() : first;
      ASSERT_EQ(last, pushed) << way << " at " << step;
      ASSERT_EQ(content != nullptr, pushed == Status::closed)
          << way << " at " << step;
      ASSERT_EQ(in.try_pop(), Status::closed);
    }
  }
}
// NOLINTEND(bugprone-use-after-move)

// Whatever a handle has seen, its copies are refused without a trace.
TEST(LockFreeQueueTest, CopiesThatPollUseNothingUp) {
  LockFreeQueue<int, SleepWait, HookedBackend> queue(512);
  auto out = queue.producer();
  auto in = queue.consumer();
  const auto steps_of = [](auto call) {
    int steps = 0;
    before_atomic = [&] { ++steps; };
    call();
    before_atomic = nullptr;
    return steps;
  };
  for (int item = 0; item < 8; ++item) out.push(item);
  for (int item = 0; item < 5000; ++item)
    (void)decltype(out)(out).try_push(item);
  EXPECT_LT(steps_of([&] { in.pop(); }), 50);
  for (int item = 0; item < 8; ++item) in.pop();
  for (int item = 0; item < 5000; ++item) (void)decltype(in)(in).try_pop();
  EXPECT_LT(steps_of([&] { out.push(1); }), 50);
  EXPECT_EQ(out.try_push_many(std::array<int, 512>{}).value(), 511U);
}

// Each time the push has taken a ticket, a pop spoils its entry.
TEST(LockFreeQueueTest, PopsCannotChaseAPushForEver) {
  LockFreeQueue<int, SpinWait, HookedBackend> queue(4);
  auto out = queue.producer();
  auto in = queue.consumer();
  out.push(0), in.pop();
  int steps = 0;
  bool is_inside = false;
  bool arrived = false;
  before_atomic = [&] {
    if (std::exchange(is_inside, true)) return;
    if (++steps < 10'000) arrived = in.try_pop() || arrived;
    is_inside = false;
  };
  EXPECT_TRUE(out.try_push(1));
  before_atomic = nullptr;
  EXPECT_LT(steps, 100);
  EXPECT_TRUE(arrived || in.try_pop());
}

TEST(LockFreeStackTest, RandomCallsMatchAVectorAlsoWhereTheTagWraps) {
  std::mt19937 random(1);
  for (const std::size_t capacity : {1U, 2U, 16U}) {
    LockFreeStack<std::string> stack(capacity,
                                     internal::StartAt{~std::uint64_t{20}});
    std::vector<std::string> model;
    for (int step = 0; step < 5000; ++step) {
      std::vector<std::string> items(
          1 + random() % 3, std::string(30, 'x') + std::to_string(step));
      if (random() % 2 == 0) {
        const std::size_t count =
            stack.producer().try_push_many(items).value_or(0U);
        ASSERT_EQ(count, std::min(items.size(), capacity - model.size()));
        model.insert(model.end(), count, items[0]);
      } else {
        const std::size_t count =
            stack.consumer().try_pop_many(items).value_or(0U);
        ASSERT_EQ(count, std::min(items.size(), model.size()));
        for (std::size_t i = 0; i < count; ++i, model.pop_back())
          ASSERT_EQ(items[i], model.back());
      }
      ASSERT_EQ(stack.size(), model.size());
    }
  }
}

TEST(LockFreeStackTest, AnItemWhosePopThrowsStaysOnTopEvenAfterAClose) {
  {
    LockFreeStack<Throwing> stack(4);
    for (const int item : {1, 2}) stack.producer().emplace(item);
    Throwing::throw_in = 1;
    EXPECT_THROW(stack.producer().emplace(3), std::runtime_error);
    stack.close();
    Throwing::throw_in = 1;
    EXPECT_THROW(stack.consumer().pop(), std::runtime_error);
    EXPECT_EQ(stack.consumer().pop()->value(), 2);
  }
  EXPECT_TRUE(Throwing::alive.empty());
}

}  // namespace
}  // namespace acqrel::test
