// The backend that runs the library's own code under the checker.

#ifndef ACQREL_TESTS_MODEL_CHECKER_BACKEND_H_
#define ACQREL_TESTS_MODEL_CHECKER_BACKEND_H_

#include <bit>
#include <chrono>
#include <cstdint>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "tests/model/checker/memory.h"

namespace acqrel::model {

struct Backend {
  template <MemoryOrder O>
  static void fence() {
    model::fence(O, Where::current());
  }
};

// An order, and the place in the source that asked for it.
struct At {
  template <MemoryOrder O>
  // NOLINTNEXTLINE(google-explicit-constructor)
  At(arch::Order<O>, Where place = Where::current()) : order(O), where(place) {}

  MemoryOrder order;
  Where where;
};

}  // namespace acqrel::model

namespace acqrel::arch {

template <typename T>
class Atomic<T, model::Backend> {
  using At = model::At;
  using Rmw = internal::Rmw;

 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  Atomic(T value = {}) : value_(value) { model::will_write(this, sizeof(T)); }
  Atomic(const Atomic&) = delete;
  Atomic& operator=(const Atomic&) = delete;

  T load(At at) const { return from(model::load(word(), at.order, at.where)); }
  void store(T x, At at) { model::store(word(), to(x), at.order, at.where); }
  T exchange(T x, At at) { return modify(Rmw::exchange, to(x), at); }
  T fetch_add(T x, At at) { return modify(Rmw::add, to(x), at); }
  T fetch_sub(T x, At at) { return modify(Rmw::add, 0 - to(x), at); }
  T fetch_and(T x, At at) { return modify(Rmw::bit_and, to(x), at); }
  T fetch_or(T x, At at) { return modify(Rmw::bit_or, to(x), at); }

  bool compare_exchange_strong(T& expected, T desired, At success, At failure) {
    const T found = from(model::compare_exchange(word(), to(expected),
                                                 to(desired), success.order,
                                                 failure.order, success.where));
    return std::exchange(expected, found) == found;
  }

  model::Word word() const {
    return std::as_writable_bytes(std::span(&value_, 1));
  }

 private:
  using Word = internal::WordFor<T>;

  static std::uint64_t to(T value) { return std::bit_cast<Word>(value); }
  static T from(std::uint64_t word) {
    return std::bit_cast<T>(static_cast<Word>(word));
  }

  T modify(Rmw op, std::uint64_t operand, At at) {
    return from(model::modify(word(), op, operand, at.order, at.where));
  }

  mutable T value_;
};

template <>
struct internal::Machine<model::Backend> {
  using Futex = Atomic<std::uint32_t, model::Backend>;
  using Where = model::Where;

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
    model::will_read(first, size, where);
  }
  static void will_write(const void* first, std::size_t size,
                         Where where = Where::current()) {
    model::will_write(first, size, where);
  }

  static void free(void* block, std::size_t size, std::size_t alignment,
                   MemoryResource* = nullptr, Where where = Where::current()) {
    model::free(block, size, alignment, where);
  }

  static void fence(model::At at) { model::fence(at.order, at.where); }
  static void prepare_fences() {}
  static void light_fence(Where where = Where::current()) {
    model::light_fence(where);
  }
  static bool heavy_fence(Scope = {}, Where where = Where::current()) {
    return model::heavy_fence(where);
  }

  static void sleep(const Futex& futex, std::uint32_t expected,
                    std::chrono::nanoseconds limit, Scope = {},
                    Where where = Where::current()) {
    model::sleep(futex.word(), expected, limit, where);
  }
  static bool wake(const Futex& futex, int sleepers, Scope = {},
                   Where where = Where::current()) {
    return model::wake(futex.word(), sleepers, where);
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
  static void relax(Where where = Where::current()) { model::relax(where); }
  static bool may_yield() { return true; }
  static void yield(Where where = Where::current()) { model::relax(where); }
  static void yield_to_all(std::chrono::nanoseconds,
                           Where where = Where::current()) {
    model::relax(where);
  }
  static void nap(std::chrono::nanoseconds, Where where = Where::current()) {
    model::relax(where);
  }
  static std::chrono::steady_clock::time_point now() { return model::now(); }
};

}  // namespace acqrel::arch

#endif  // ACQREL_TESTS_MODEL_CHECKER_BACKEND_H_
