// A backend through which a test can stop a thread between two atomic steps.

#ifndef ACQREL_TESTS_SUPPORT_HOOKS_H_
#define ACQREL_TESTS_SUPPORT_HOOKS_H_

#include <functional>

#include "acqrel/arch/atomic.h"

namespace acqrel::test {

// Called before each of this thread's atomic operations.
inline thread_local std::function<void()> before_atomic;

struct HookedBackend : arch::StdBackend {
  template <arch::MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    return hook(), StdBackend::load<O>(cell);
  }

  template <arch::MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    hook(), StdBackend::store<O>(cell, value);
  }

  template <arch::internal::Rmw Op, arch::MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    return hook(), StdBackend::modify<Op, O>(cell, operand);
  }

  template <bool Weak, arch::MemoryOrder O, arch::MemoryOrder OnFailure,
            typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    return hook(), StdBackend::compare_exchange<Weak, O, OnFailure>(
                       cell, expected, desired);
  }

 private:
  [[gnu::noinline]] static void hook() noexcept {
    if (before_atomic) before_atomic();
  }
};

// Runs `operation`, and `interruption` just before its atomic step number
// `step`. Returns false if it has fewer steps.
inline bool interrupt_at(int step, const std::function<void()>& operation,
                         const std::function<void()>& interruption) {
  before_atomic = [&] {
    if (step-- != 0) return;
    const auto& run = interruption;
    before_atomic = nullptr;  // Ends this closure. The interruption may set a
                              // hook of its own.
    run();
  };
  operation();
  before_atomic = nullptr;
  return step < 0;
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_HOOKS_H_
