// The backend that runs the library under a Simulation. No pause takes any
// time.

#ifndef ACQREL_TESTS_COUNTS_COUNTING_BACKEND_H_
#define ACQREL_TESTS_COUNTS_COUNTING_BACKEND_H_

#include <chrono>
#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "tests/counts/simulation.h"

namespace acqrel::counts {

struct CountingBackend : arch::StdBackend {
  template <arch::MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    return touch(cell, false), StdBackend::load<O>(cell);
  }
  template <arch::MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    touch(cell, true), StdBackend::store<O>(cell, value);
  }
  template <arch::internal::Rmw Op, arch::MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    touch(cell, true), ++Simulation::current->counts.updates;
    return StdBackend::modify<Op, O>(cell, operand);
  }
  template <bool Weak, arch::MemoryOrder O, arch::MemoryOrder OnFailure,
            typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    touch(cell, true), ++Simulation::current->counts.updates;
    if (cell.compare_exchange_strong(expected, desired)) return true;
    return ++Simulation::current->counts.retries, false;
  }

 private:
  [[gnu::noinline]] static void touch(const auto& cell, bool writes) noexcept {
    Simulation::current->step();
    Simulation::current->access(&cell, sizeof(cell), writes);
  }
};

}  // namespace acqrel::counts

template <>
struct acqrel::arch::internal::Machine<acqrel::counts::CountingBackend>
    : Machine<StdBackend> {
  static void will_read(const void* first, std::size_t size) noexcept {
    counts::Simulation::current->access(first, size, false);
  }
  static void will_write(const void* first, std::size_t size) noexcept {
    counts::Simulation::current->access(first, size, true);
  }
  static bool pause(const auto&...) noexcept { return false; }
  static void sleep(const auto&...) noexcept {}
  static bool wake(const auto&...) noexcept { return false; }
};

#endif  // ACQREL_TESTS_COUNTS_COUNTING_BACKEND_H_
