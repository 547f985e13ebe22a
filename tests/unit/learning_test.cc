// What a wait policy learns, on a machine whose time and host are made up.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

struct ScriptedBackend : arch::StdBackend {};

struct Host {
  std::chrono::nanoseconds wake_up = 10us;
  std::chrono::nanoseconds yield = 200ns;
  int items_at_once = 1;
  bool has_one_cpu = false;  // The producer cannot run during a spin.
};

struct Costs {
  std::chrono::nanoseconds spun{};
  int yields = 0;
  int sleeps = 0;
  int heavy_fences = 0;
};

// The one thread is the consumer. The producer runs when its time has come.
struct Script {
  static void pass(std::chrono::nanoseconds time) {
    now += time;
    if (now >= due && produce) std::exchange(produce, nullptr)();
  }

  static inline std::chrono::steady_clock::time_point now;
  static inline std::chrono::steady_clock::time_point due;
  static inline std::function<void()> produce;
  static inline Host host;
  static inline Costs costs;
};

}  // namespace
}  // namespace acqrel::test

template <>
struct acqrel::arch::internal::Machine<acqrel::test::ScriptedBackend>
    : Machine<StdBackend> {
  using Script = test::Script;

  static std::chrono::steady_clock::time_point now() { return Script::now; }
  static bool pause(std::chrono::nanoseconds limit, bool, auto) {
    Script::costs.spun += limit;
    return false;
  }
  static void relax() {
    constexpr std::chrono::nanoseconds kStep{25};
    Script::costs.spun += kStep;
    Script::now += kStep;
    if (!Script::host.has_one_cpu) Script::pass({});
  }
  static void yield() {
    ++Script::costs.yields;
    Script::pass(Script::host.yield);
  }
  static void sleep(const auto&, std::uint32_t, std::chrono::nanoseconds limit,
                    Scope) {
    ++Script::costs.sleeps;
    if (Script::produce)
      limit = std::min(
          limit, std::max(Script::due, now()) - now() + Script::host.wake_up);
    Script::pass(limit);
  }
  static bool wake(const auto&...) { return true; }
  static bool heavy_fence(Scope) {
    ++Script::costs.heavy_fences;
    return true;
  }
};

namespace acqrel::test {
namespace {

template <typename Queue>
class ScriptedStream {
 public:
  explicit ScriptedStream(std::size_t capacity = 65536) : queue_(capacity) {
    // The thread has forgotten its yields by then, and no trial is near.
    Script::now = std::chrono::ceil<std::chrono::duration<
        std::int64_t, std::ratio<1LL << 40, 1'000'000'000>>>(Script::now +
                                                             1min);
    Script::host = {};
  }

  // What it costs the consumer to wait `count` times, for `gap` each.
  Costs waits(int count, std::chrono::nanoseconds gap) {
    Script::costs = {};
    for (; count > 0; --count) {
      Script::due = Script::now + gap;
      Script::produce = [this] {
        for (int i = 0; i < Script::host.items_at_once; ++i) send(out_);
      };
      for (int i = 0; i < Script::host.items_at_once; ++i)
        EXPECT_EQ(receive(in), Status{});
    }
    return Script::costs;
  }

 private:
  Queue queue_;
  decltype(queue_.producer()) out_ = queue_.producer();

 public:
  decltype(reader_of(queue_)) in = reader_of(queue_);
};

template <typename Queue>
class Learning : public testing::Test, public ScriptedStream<Queue> {};
using Learners = testing::Types<SpscQueue<int, SleepWait, ScriptedBackend>,
                                MpmcQueue<int, SleepWait, ScriptedBackend>,
                                Broadcast<int, SleepWait, ScriptedBackend>,
                                LockFreeStack<int, SleepWait, ScriptedBackend>>;
TYPED_TEST_SUITE(Learning, Learners);

TYPED_TEST(Learning, ASparseStreamSleepsAtOnceAndMakesOneHeavyFence) {
  EXPECT_EQ(this->waits(3, 300us).heavy_fences, 1);
  for (const auto gap : {100us, 300us, 5000us}) {
    const Costs costs = this->waits(1000, gap);
    EXPECT_GE(costs.sleeps, 990);
    EXPECT_LT(costs.spun, 1000 * gap / 200);
    EXPECT_EQ(costs.yields, 0);
    EXPECT_EQ(costs.heavy_fences, 0);
  }
}

TYPED_TEST(Learning, SparseBurstsMakeNoHeavyFenceEither) {
  Script::host.items_at_once = 50;
  EXPECT_EQ(this->waits(100, 1ms).heavy_fences, 1);
}

TYPED_TEST(Learning, AStreamThatChangesIsFollowedWithinAFewWaits) {
  for (int round = 0; round < 3; ++round) {
    EXPECT_LE(this->waits(1000, 25us).sleeps, 6);
    EXPECT_EQ(this->waits(1, 300us).sleeps, 0) << "a hiccup";
    const Costs sparse = this->waits(100, 1ms);
    EXPECT_LT(sparse.spun, 1ms);
    EXPECT_EQ(sparse.heavy_fences, 1) << "the fast stream disarmed the event";
  }
}

TYPED_TEST(Learning, SlowWakeUpsDoNotHideAFastStreamForEver) {
  Script::host.wake_up = 80us;
  this->waits(10, 1ms);
  this->waits(1400, 25us);
  EXPECT_EQ(this->waits(1000, 25us).sleeps, 0);
}

TYPED_TEST(Learning, AThreadThatLosesATimeSliceSleepsForAWhileInstead) {
  Script::host.yield = 3ms;
  const Costs busy = this->waits(2000, 25us);
  EXPECT_EQ(busy.yields, 2);
  EXPECT_LT(busy.spun, 2000 * 2us);
  Script::host.yield = 200ns;
  this->waits(2000, 25us);
  EXPECT_EQ(this->waits(1000, 25us).sleeps, 0);
}

TYPED_TEST(Learning, AFastStreamOnOneCpuComesBackToYielding) {
  this->waits(10, 1ms);
  Script::host.has_one_cpu = true;
  Script::host.yield = 5us;
  EXPECT_LE(this->waits(1000, 0us).sleeps, 6);
}

TYPED_TEST(Learning, ATimeSliceThatThePeerUsesIsNotLost) {
  Script::host.yield = 3ms;
  Script::host.items_at_once = 4000;
  const Costs costs = this->waits(3, 1ms);
  EXPECT_EQ(costs.yields, 3);
  EXPECT_EQ(costs.sleeps, 0);
}

class LearningAmongSubscribers : public testing::Test {
 protected:
  using Queue = BroadcastQueue<int, SleepWait, ScriptedBackend>;

  // In each wait, the other subscribers get their items first.
  Costs waits(int count, std::chrono::nanoseconds gap, int items = 1) {
    Script::costs = {};
    for (; count > 0; --count) {
      Script::due = Script::now + gap;
      Script::produce = [&] {
        for (int i = 0; i < items; ++i) out_.push(i);
        for (auto& other : others_) other.try_consume_all([](int) {});
      };
      for (int i = 0; i < items; ++i) EXPECT_EQ(in_.pop().value(), i);
    }
    return Script::costs;
  }

  void subscribe(std::size_t count) {
    while (others_.size() < count) others_.push_back(queue_.subscribe());
  }

  std::chrono::nanoseconds time_out(std::chrono::nanoseconds limit) {
    const auto start = Script::now;
    EXPECT_EQ(in_.try_pop_for(limit), Status::timeout);
    return Script::now - start;
  }

 private:
  ScriptedStream<SpscQueue<int>> fresh_host_{1};
  Queue queue_{1024, 32};
  Queue::Producer out_ = queue_.producer();
  Queue::Subscriber in_ = queue_.subscribe();
  std::vector<Queue::Subscriber> others_;
};

TEST_F(LearningAmongSubscribers, ASparseStreamCostsOneYieldAndNoSpin) {
  waits(10, 1ms);
  EXPECT_EQ(waits(20, 1ms).yields, 0);
  subscribe(1);
  waits(1, 1ms);
  const Costs costs = waits(20, 1ms);
  EXPECT_EQ(costs.yields, 20);
  EXPECT_EQ(costs.sleeps, 20);
  EXPECT_EQ(costs.spun, 0ns);
}

TEST_F(LearningAmongSubscribers, AStreamThatOnlyWakingSlowsStopsSleeping) {
  subscribe(31);
  Script::host.wake_up = 200us;
  waits(10, 1ms);
  Script::host.has_one_cpu = true;
  Script::host.yield = 100us;
  EXPECT_EQ(waits(200, 60us).sleeps, 0);
}

TEST_F(LearningAmongSubscribers, ATimeSliceThatTheOthersUseIsNotLost) {
  subscribe(31);
  Script::host.yield = 3ms;
  EXPECT_EQ(waits(10, 1ms, 200).sleeps, 0);
}

TEST_F(LearningAmongSubscribers, AYieldCountsTowardsATimeLimit) {
  subscribe(1);
  waits(10, 1ms);
  Script::host.yield = 4ms;
  EXPECT_EQ(time_out(10ms), 10ms);
}

TYPED_TEST(Learning, AnIdleLoopOfTimedPopsStopsSpinning) {
  this->waits(0, 0us);
  for (int i = 0; i < 100; ++i)
    EXPECT_EQ(this->in.try_pop_for(1ms), Status::timeout);
  EXPECT_LT(Script::costs.spun, 120us);
  EXPECT_EQ(Script::costs.sleeps, 100);
  EXPECT_EQ(Script::costs.heavy_fences, 1);
}

// Each side works for 25 us on the other's message.
TEST(LearningOfBothSides, RepliesComeBackToSpinningHoweverSlowAWakeUpIs) {
  for (const auto wake_up : {10us, 30us, 100us}) {
    struct Side {
      internal::SpinBudget budget;
      internal::Deadline waits_since;
    };
    std::array<Side, 2> sides{};
    for (Side& side : sides) {
      for (int i = 0; i < 10; ++i) side.budget.note_long_wait();
    }
    internal::Deadline now;
    internal::Deadline last_sleep;
    for (std::size_t turn = 0; now.time_since_epoch() < 1s; ++turn) {
      Side& side = sides[turn % 2];
      if (now - side.waits_since >= side.budget.limit(side.waits_since)) {
        now += wake_up;
        last_sleep = now;
      }
      side.budget.note_wait(side.waits_since, now);
      now += 25us;
      side.waits_since = now;
    }
    EXPECT_LT(last_sleep.time_since_epoch(), 500ms) << wake_up.count();
  }
}

TEST(LearningOfUnbounded, CountsTheCallsInEverySegment) {
  ScriptedStream<UnboundedQueue<int, SleepWait, ScriptedBackend>> stream(64);
  Script::host.yield = 3ms;
  Script::host.items_at_once = 4000;
  EXPECT_EQ(stream.waits(4, 1ms).sleeps, 0);
}

TEST(Blocking, ATimeThatHasPassedOnAnotherClockIsNotWaitedFor) {
  ScriptedStream<SpscQueue<int, BlockWait, ScriptedBackend>> stream;
  stream.waits(0, 0us);
  EXPECT_EQ(stream.in.try_pop_until(std::chrono::system_clock::now() - 1h),
            Status::timeout);
  EXPECT_EQ(Script::costs.sleeps, 0);
}

TEST(Blocking, NeverSpinsYieldsOrPauses) {
  ScriptedStream<MpmcQueue<int, BlockWait, ScriptedBackend>> stream;
  for (const int items_at_once : {1, 20}) {
    Script::host.items_at_once = items_at_once;
    const Costs costs = stream.waits(500, 1us);
    EXPECT_EQ(costs.sleeps, 500);
    EXPECT_EQ(costs.spun, 0ns);
    EXPECT_EQ(costs.yields, 0);
    EXPECT_LE(costs.heavy_fences, 1);
  }
}

}  // namespace
}  // namespace acqrel::test
