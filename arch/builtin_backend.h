// The backend on the __atomic built-ins of GCC and Clang.

#ifndef ACQREL_ARCH_BUILTIN_BACKEND_H_
#define ACQREL_ARCH_BUILTIN_BACKEND_H_

#include "acqrel/arch/internal/push_macros.h"

#include <array>
#include <cstddef>

#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

namespace acqrel::arch {

class BuiltinBackend {
 public:
  template <typename Word>
  using Cell = internal::PlainCell<Word>;

  template <MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    return __atomic_load_n(&cell.word, kOrder<O>);
  }

  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    __atomic_store_n(&cell.word, value, kOrder<O>);
  }

  template <internal::Rmw Op, MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    using enum internal::Rmw;
    Word* const word = &cell.word;
    if (Op == add) return __atomic_fetch_add(word, operand, kOrder<O>);
    if (Op == bit_and) return __atomic_fetch_and(word, operand, kOrder<O>);
    if (Op == bit_or) return __atomic_fetch_or(word, operand, kOrder<O>);
    if (Op == bit_xor) return __atomic_fetch_xor(word, operand, kOrder<O>);
    return __atomic_exchange_n(word, operand, kOrder<O>);
  }

  template <bool Weak, MemoryOrder O, MemoryOrder Failure, typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    return __atomic_compare_exchange_n(&cell.word, &expected, desired, Weak,
                                       kOrder<O>, kOrder<Failure>);
  }

  template <MemoryOrder O>
  [[gnu::always_inline]] static void fence() noexcept {
    __atomic_thread_fence(kOrder<O>);
  }

 private:
  template <MemoryOrder O>
  static constexpr int kOrder = std::array{
      __ATOMIC_RELAXED, __ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL,
      __ATOMIC_SEQ_CST}[static_cast<std::size_t>(O)];
};

}  // namespace acqrel::arch

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_ARCH_BUILTIN_BACKEND_H_
