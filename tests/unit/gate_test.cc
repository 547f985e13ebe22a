// How long the gate sleeps, on a machine that only takes notes.

#include "acqrel/queue/internal/gate.h"

#include <chrono>
#include <cstdint>

#include <gtest/gtest.h>

#include "acqrel/queue/internal/patience.h"

namespace acqrel {
namespace {

struct NotingBackend : arch::StdBackend {};

}  // namespace

template <>
struct arch::internal::Machine<NotingBackend> : Machine<StdBackend> {
  static inline bool has_heavy_fence = true;
  static inline std::chrono::nanoseconds slept_for;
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
  static void wake(const auto&, auto...) { ++wakes; }
};

namespace {

using namespace std::chrono_literals;
using Gate = internal::Gate<NotingBackend>;
using Machine = arch::internal::Machine<NotingBackend>;

void sleep_at(Gate& gate) {
  Gate::Sleeper sleeper(&gate);
  sleeper.arm();
  sleeper.sleep(1h);
}

TEST(Gate, SleepsAreBoundedOnlyWhereMembarrierIsRefused) {
  Gate gate(internal::Scope::process, internal::Wakes::all);
  Machine::has_heavy_fence = true;
  sleep_at(gate);
  EXPECT_EQ(Machine::slept_for, 1h);
  Machine::has_heavy_fence = false;
  sleep_at(gate);
  EXPECT_EQ(Machine::slept_for, 5ms);
}

TEST(Gate, ASleepThatRanOutNeedsNoSecondFence) {
  Gate gate(internal::Scope::system, internal::Wakes::all);
  Gate::Sleeper sleeper(&gate);
  Machine::has_heavy_fence = true;
  Machine::fences = 0;
  for (const int fences : {1, 1, 2}) {
    if (fences == 2) gate.notify();
    sleeper.arm();
    sleeper.sleep(1h);
    EXPECT_EQ(Machine::fences, fences);
  }
}

TEST(Patience, IsEarnedByAStreamAndSpentByAnyLongWait) {
  for (const bool served : {false, true}) {
    internal::Patience patience;
    patience.record(1us, false);
    EXPECT_EQ(patience.limit(), 50us);
    for (int i = 0; i < 1000; ++i) patience.record(1us, true);
    EXPECT_EQ(patience.limit(), 500us);
    patience.record(1ms, served);
    EXPECT_EQ(patience.limit(), 50us);
  }
}

TEST(Gate, OneSleepCostsOneSystemCallHoweverManyNotify) {
  Gate gate(internal::Scope::process, internal::Wakes::all);
  Machine::wakes = 0;
  gate.notify();
  EXPECT_EQ(Machine::wakes, 0);
  sleep_at(gate);
  gate.notify();
  gate.notify();
  EXPECT_EQ(Machine::wakes, 1);
}

}  // namespace
}  // namespace acqrel
