// How long an event count sleeps, on a machine that only takes notes.

#include "acqrel/queue/internal/waiting/event_count.h"

#include <chrono>
#include <cstdint>

#include <gtest/gtest.h>

#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/internal/waiting/sleeper.h"

namespace acqrel {
namespace {

struct NotingBackend : arch::StdBackend {};

}  // namespace

template <>
struct arch::internal::Machine<NotingBackend> : Machine<StdBackend> {
  static inline bool has_heavy_fence = true;
  static inline std::chrono::nanoseconds slept_for;
  static inline bool wakes_anyone = true;
  static inline int wakes = 0;
  static inline int fences = 0;

  static bool heavy_fence(Scope) {
    ++fences;
    return has_heavy_fence;
  }
  static void sleep(const auto&, std::uint32_t, std::chrono::nanoseconds limit,
                    auto...) {
    slept_for = limit;
  }
  static bool wake(const auto&, auto...) {
    ++wakes;
    return wakes_anyone;
  }
};

namespace {

using namespace std::chrono_literals;
using EventCount = internal::EventCount<NotingBackend>;
using Machine = arch::internal::Machine<NotingBackend>;

void sleep_at(EventCount event) {
  EventCount::Sleeper sleeper(event);
  sleeper.arm();
  sleeper.sleep(1h);
}

TEST(EventCount, SleepsAreBoundedOnlyWhereMembarrierIsRefused) {
  internal::QueueState<NotingBackend> state(internal::Scope::process);
  const EventCount event = state.not_empty();
  Machine::has_heavy_fence = false;
  sleep_at(event);
  EXPECT_EQ(Machine::slept_for, 5ms);
  Machine::has_heavy_fence = true;
  sleep_at(event);
  EXPECT_EQ(Machine::slept_for, 1h);
}

TEST(EventCount, ASleepThatRanOutNeedsNoSecondFence) {
  internal::QueueState<NotingBackend> state(internal::Scope::system);
  Machine::has_heavy_fence = true;
  Machine::fences = 0;
  sleep_at(state.not_empty());
  sleep_at(state.not_empty());
  EXPECT_EQ(Machine::fences, 1);
}

TEST(EventCount, OnlyAFastStreamMakesTheNextSleepFence) {
  for (const auto scope : {internal::Scope::process, internal::Scope::system}) {
    internal::QueueState<NotingBackend> state(scope);
    const EventCount event = state.not_empty();
    Machine::has_heavy_fence = true;
    Machine::fences = 0;
    for (int round = 0; round < 100'000; ++round) {
      sleep_at(event);
      for (int item = 0; item <= round % 7; ++item) {
        Machine::wakes_anyone = item == 0;
        event.notify();
      }
    }
    EXPECT_EQ(Machine::fences, 1);

    Machine::wakes_anyone = false;
    for (int item = 0; item < 100; ++item) event.notify();
    Machine::wakes = 0;
    event.notify();
    Machine::wakes_anyone = true;
    EXPECT_EQ(Machine::wakes, 0);
    sleep_at(event);
    EXPECT_EQ(Machine::fences, 2);
  }
}

TEST(EventCount, NobodyEntersTheKernelOnceEverySleepIsANap) {
  internal::QueueState<NotingBackend> state(internal::Scope::system);
  const EventCount event = state.not_empty();
  sleep_at(event);
  event.stop_waking();
  Machine::wakes = 0;
  event.notify();
  EXPECT_EQ(Machine::wakes, 0);
}

TEST(EventCount, ACloseDoesNotRelyOnAWakeUpThatIsUnderWay) {
  internal::QueueState<NotingBackend> state(internal::Scope::process);
  const EventCount event = state.not_empty();
  Machine::wakes = 0;
  event.notify_all();
  EXPECT_EQ(Machine::wakes, 0) << "nobody has ever slept";
  EventCount::Sleeper sleeper(event);
  sleeper.arm();
  event.notify();
  event.notify_all();
  EXPECT_EQ(Machine::wakes, 2);
}

TEST(EventCount, OneSleepCostsOneSystemCallHoweverManyNotify) {
  internal::QueueState<NotingBackend> state(internal::Scope::process);
  const EventCount event = state.not_empty();
  Machine::wakes = 0;
  event.notify();
  EXPECT_EQ(Machine::wakes, 0);
  EventCount::Sleeper sleeper(event);
  sleeper.arm();
  event.notify();
  event.notify();
  EXPECT_EQ(Machine::wakes, 1);
}

}  // namespace
}  // namespace acqrel
