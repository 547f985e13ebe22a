// The default backend: std::atomic.

#ifndef ACQREL_ARCH_STD_BACKEND_H_
#define ACQREL_ARCH_STD_BACKEND_H_

#include "acqrel/arch/internal/push_macros.h"

#include <array>
#include <atomic>
#include <cstddef>

#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

namespace acqrel::arch {

class StdBackend {
 public:
  template <typename Word>
  using Cell = std::atomic<Word>;

  template <MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    return cell.load(kOrder<O>);
  }

  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    cell.store(value, kOrder<O>);
  }

  template <internal::Rmw Op, MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    using enum internal::Rmw;
    if constexpr (Op == exchange) return cell.exchange(operand, kOrder<O>);
    if constexpr (Op == add) return cell.fetch_add(operand, kOrder<O>);
    if constexpr (Op == bit_and) return cell.fetch_and(operand, kOrder<O>);
    if constexpr (Op == bit_or) return cell.fetch_or(operand, kOrder<O>);
    if constexpr (Op == bit_xor) return cell.fetch_xor(operand, kOrder<O>);
  }

  template <bool Weak, MemoryOrder O, MemoryOrder Failure, typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    return Weak ? cell.compare_exchange_weak(expected, desired, kOrder<O>,
                                             kOrder<Failure>)
                : cell.compare_exchange_strong(expected, desired, kOrder<O>,
                                               kOrder<Failure>);
  }

  template <MemoryOrder O>
  [[gnu::always_inline]] static void fence() noexcept {
    std::atomic_thread_fence(kOrder<O>);
  }

 private:
  template <MemoryOrder O>
  static constexpr std::memory_order kOrder =
      std::array{std::memory_order_relaxed, std::memory_order_acquire,
                 std::memory_order_release, std::memory_order_acq_rel,
                 std::memory_order_seq_cst}[static_cast<std::size_t>(O)];
};

}  // namespace acqrel::arch

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_ARCH_STD_BACKEND_H_
