// Atomics in AArch64 assembly, after Arm's C/C++ atomics ABI.

#ifndef ACQREL_ARCH_INTERNAL_AARCH64_ATOMICS_H_
#define ACQREL_ARCH_INTERNAL_AARCH64_ATOMICS_H_

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/internal/aarch64/spelling.h"
#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

#if defined(__ARM_FEATURE_ATOMICS)
#include "acqrel/arch/internal/aarch64/lse.h"
#else
#include "acqrel/arch/internal/aarch64/llsc.h"
#endif

// GCC 12 does not announce RCpc, so there the user defines ACQREL_ARM_RCPC. The
// assembler must then be told too, since -march=armv8.2-a leaves it out.
#if defined(__ARM_FEATURE_RCPC) || defined(ACQREL_ARM_RCPC)
#define ACQREL_LOAD_ACQUIRE ".arch_extension rcpc\n\tldapr"
#else
#define ACQREL_LOAD_ACQUIRE "ldar"
#endif

namespace acqrel::arch::internal {

struct AsmAtomics {
  template <typename Word>
  using Cell = PlainCell<Word>;

  template <MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    Word value;
#define ACQREL_EMIT(S, R, NAME, ...)            \
  asm volatile(NAME S " %" R "[value], %[word]" \
               : [value] "=r"(value)            \
               : [word] "Q"(cell.word)          \
               : __VA_ARGS__)
    if constexpr (O == MemoryOrder::relaxed) {
      ACQREL_INTERNAL_BY_WIDTH(ACQREL_EMIT, "ldr", )
    } else if constexpr (O == MemoryOrder::acquire) {
      ACQREL_INTERNAL_BY_WIDTH(ACQREL_EMIT, ACQREL_LOAD_ACQUIRE, "memory")
    } else {
      // ldapr could pass an earlier stlr, which seq_cst forbids.
      ACQREL_INTERNAL_BY_WIDTH(ACQREL_EMIT, "ldar", "memory")
    }
#undef ACQREL_EMIT
    return value;
  }

  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
#define ACQREL_EMIT(S, R, NAME, ...)            \
  asm volatile(NAME S " %" R "[value], %[word]" \
               : [word] "=Q"(cell.word)         \
               : [value] "r"(value)             \
               : __VA_ARGS__)
    if constexpr (O == MemoryOrder::relaxed) {
      ACQREL_INTERNAL_BY_WIDTH(ACQREL_EMIT, "str", )
    } else {
      ACQREL_INTERNAL_BY_WIDTH(ACQREL_EMIT, "stlr", "memory")
    }
#undef ACQREL_EMIT
  }

  template <Rmw Op, MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    return modify_word<Op, O>(cell.word, operand);
  }

  template <bool Weak, MemoryOrder O, MemoryOrder Failure, typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    const Word wanted = expected;
    expected = compare_and_swap_word<O>(cell.word, wanted, desired);
    return expected == wanted;
  }

  template <MemoryOrder O>
  static void fence() noexcept {
    // A release fence must order earlier loads too, so ishst is not enough.
    if constexpr (O == MemoryOrder::acquire) {
      dmb_ishld();
    } else {
      dmb_ish();
    }
  }
};

}  // namespace acqrel::arch::internal

#undef ACQREL_LOAD_ACQUIRE

#endif  // ACQREL_ARCH_INTERNAL_AARCH64_ATOMICS_H_
