// Atomics in x86-64 assembly. The hardware lets only a load pass an earlier
// store, and never across a locked instruction. So most orders need only the
// "memory" clobber, which holds back the compiler. The register operand gives
// each instruction its width. Operands are written {AT&T|Intel}, for -masm.

#ifndef ACQREL_ARCH_INTERNAL_X86_64_ATOMICS_H_
#define ACQREL_ARCH_INTERNAL_X86_64_ATOMICS_H_

#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

namespace acqrel::arch::internal {

struct AsmAtomics {
  template <typename Word>
  using Cell = PlainCell<Word>;

  template <MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    Word value;
    asm volatile("mov {%[word], %[value]|%[value], %[word]}"
                 : [value] "=r"(value)
                 : [word] "m"(cell.word));
    if constexpr (acquires(O)) fence<MemoryOrder::acquire>();
    return value;
  }

  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    if constexpr (O == MemoryOrder::seq_cst) {
      // A later seq_cst load must not pass this store.
      modify<Rmw::exchange, O>(cell, value);
    } else {
      if constexpr (releases(O)) fence<MemoryOrder::release>();
      asm volatile("mov {%[value], %[word]|%[word], %[value]}"
                   : [word] "=m"(cell.word)
                   : [value] "r"(value));
    }
  }

  template <Rmw Op, MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    if constexpr (Op == Rmw::exchange) {
      asm volatile("xchg {%[value], %[word]|%[word], %[value]}"
                   : [value] "+r"(operand), [word] "+m"(cell.word)
                   :
                   : "memory");
      return operand;
    } else if constexpr (Op == Rmw::add) {
      asm volatile("lock xadd {%[value], %[word]|%[word], %[value]}"
                   : [value] "+r"(operand), [word] "+m"(cell.word)
                   :
                   : "memory", "cc");
      return operand;
    } else {
      // `lock and` and its kin do not give back the old value.
      Word old = load<MemoryOrder::relaxed>(cell);
      while (
          !compare_exchange<true, O, O>(cell, old, apply(Op, old, operand))) {
      }
      return old;
    }
  }

  template <bool Weak, MemoryOrder O, MemoryOrder Failure, typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    bool equal;
    asm volatile("lock cmpxchg {%[desired], %[word]|%[word], %[desired]}"
                 : "=@ccz"(equal), "+a"(expected), [word] "+m"(cell.word)
                 : [desired] "r"(desired)
                 : "memory");
    return equal;
  }

  template <MemoryOrder O>
  static void fence() noexcept {
    if constexpr (O == MemoryOrder::seq_cst) {
      // Cheaper than mfence, which also orders non-temporal stores.
      asm volatile("lock {orq $0, (%%rsp)|or qword ptr [rsp], 0}" ::
                       : "memory", "cc");
    } else {
      asm volatile("" ::: "memory");
    }
  }
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_X86_64_ATOMICS_H_
