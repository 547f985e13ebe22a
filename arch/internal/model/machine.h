// Sleeping, waking, the clock and the fence pair, so that the queues themselves
// run under the checker.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_MACHINE_H_
#define ACQREL_ARCH_INTERNAL_MODEL_MACHINE_H_

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/arch/internal/model/backend.h"
#include "acqrel/arch/internal/model/memory.h"

namespace acqrel::arch::internal {

template <>
struct Machine<model::Backend> {
  using Futex = Atomic<std::uint32_t, model::Backend>;
  using Where = checker::Where;

  // An eventfd. The kernel's lock orders its calls.
  class Descriptor {
   public:
    static int fd() { return 0; }
    void signal() const {
      count_.fetch_add(1, acq_rel);
      wake(count_, 1);
    }
    void drain() const { count_.exchange(0, acq_rel); }
    void sleep(std::chrono::nanoseconds limit) const {
      Machine::sleep(count_, 0, limit);
    }

   private:
    mutable Futex count_;
  };

  static void will_read(const void* first, std::size_t size,
                        Where where = Where::current()) {
    checker::will_read(first, size, where);
  }
  static void will_write(const void* first, std::size_t size,
                         Where where = Where::current()) {
    checker::will_write(first, size, where);
  }

  static void free(void* block, std::size_t size, std::size_t alignment,
                   MemoryResource* = nullptr, Where where = Where::current()) {
    checker::free(block, size, alignment, where);
  }

  static void fence(checker::At<> at) { checker::fence(at.order, at.where); }
  static void prepare_fences() {}
  static void light_fence(Where where = Where::current()) {
    checker::light_fence(where);
  }
  static bool heavy_fence(Scope = {}, Where where = Where::current()) {
    return checker::heavy_fence(where);
  }

  static void sleep(const Futex& futex, std::uint32_t expected,
                    std::chrono::nanoseconds limit, Scope = {},
                    Where where = Where::current()) {
    checker::sleep(futex.word(), expected, limit, where);
  }
  static bool wake(const Futex& futex, int sleepers, Scope = {},
                   Where where = Where::current()) {
    return checker::wake(futex.word(), sleepers, where);
  }

  static bool pause(std::chrono::nanoseconds, bool, auto is_ready) {
    return is_ready();
  }

  // So that short scenarios disarm an event.
  static constexpr std::uint32_t kIdleNotifies = 2;
  static constexpr std::uint32_t kIdleWakes = 2;

  static constexpr int kSpinsBeforeClock = 0;
  static constexpr int kSpinsPerClockRead = 1;
  static constexpr int kTriesWhileBusy = 2;
  static void relax(Where where = Where::current()) { checker::relax(where); }
  static bool may_yield() { return true; }
  static void yield(Where where = Where::current()) { checker::relax(where); }
  static void yield_to_all(std::chrono::nanoseconds,
                           Where where = Where::current()) {
    checker::relax(where);
  }
  static void nap(std::chrono::nanoseconds, Where where = Where::current()) {
    checker::relax(where);
  }
  static std::chrono::steady_clock::time_point now() { return checker::now(); }
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MODEL_MACHINE_H_
