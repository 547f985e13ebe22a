// How long the gate sleeps, on a machine that only takes notes.

#include "acqrel/queue/internal/gate.h"

#include <chrono>
#include <cstdint>

#include <gtest/gtest.h>

namespace acqrel {
namespace {

struct NotingBackend : arch::StdBackend {};

}  // namespace

template <>
struct arch::internal::Machine<NotingBackend> : Machine<StdBackend> {
  static inline bool has_heavy_fence = true;
  static inline std::chrono::nanoseconds slept_for;
  static inline int wakes = 0;

  static bool heavy_fence(Scope) { return has_heavy_fence; }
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

TEST(Gate, SleepsAreBoundedOnlyWhereMembarrierIsRefused) {
  Gate gate(internal::Scope::process, internal::Wakes::all);
  Machine::has_heavy_fence = true;
  Gate::Sleeper(&gate).sleep_unless([] { return false; }, 1h);
  EXPECT_EQ(Machine::slept_for, 1h);
  Machine::has_heavy_fence = false;
  Gate::Sleeper(&gate).sleep_unless([] { return false; }, 1h);
  EXPECT_EQ(Machine::slept_for, 5ms);
}

TEST(Gate, OneSleepCostsOneSystemCallHoweverManyNotify) {
  Gate gate(internal::Scope::process, internal::Wakes::all);
  Machine::wakes = 0;
  gate.notify();
  EXPECT_EQ(Machine::wakes, 0);
  Gate::Sleeper(&gate).sleep_unless([] { return false; }, 1h);
  gate.notify();
  gate.notify();
  EXPECT_EQ(Machine::wakes, 1);
}

}  // namespace
}  // namespace acqrel
