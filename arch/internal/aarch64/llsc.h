// Read-modify-writes for Armv8.0, as load-exclusive / store-exclusive loops.
// Each loop is one `asm` block: a spill between the two could fail it for ever.
// Outputs are early-clobber because a retry reads the inputs again.

#ifndef ACQREL_ARCH_INTERNAL_AARCH64_LLSC_H_
#define ACQREL_ARCH_INTERNAL_AARCH64_LLSC_H_

#include <cstdint>

#include "acqrel/arch/internal/aarch64/spelling.h"
#include "acqrel/arch/internal/word.h"

namespace acqrel::arch::internal {

template <Rmw Op, MemoryOrder O, typename Word>
Word modify_word(Word& word, Word operand) noexcept {
  Word old;
  Word next;
  std::uint32_t failed;
  // clang-format off
#define ACQREL_EMIT(S, R, A, L, STEP)                                       \
  asm volatile("1: ld" A "xr" S " %" R "[old], %[word]\n"                   \
               STEP(R) "\n"                                                 \
               "st" L "xr" S " %w[failed], %" R "[next], %[word]\n"         \
               "cbnz %w[failed], 1b"                                        \
               : [old] "=&r"(old), [next] "=&r"(next),                      \
                 [failed] "=&r"(failed), [word] "+Q"(word)                  \
               : [operand] "r"(operand)                                     \
               : "memory")
#define ACQREL_MOV(R) "mov %" R "[next], %" R "[operand]"
#define ACQREL_ADD(R) "add %" R "[next], %" R "[old], %" R "[operand]"
#define ACQREL_AND(R) "and %" R "[next], %" R "[old], %" R "[operand]"
#define ACQREL_ORR(R) "orr %" R "[next], %" R "[old], %" R "[operand]"
#define ACQREL_EOR(R) "eor %" R "[next], %" R "[old], %" R "[operand]"
  // clang-format on
  if constexpr (Op == Rmw::exchange) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, ACQREL_MOV)
  } else if constexpr (Op == Rmw::add) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, ACQREL_ADD)
  } else if constexpr (Op == Rmw::bit_and) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, ACQREL_AND)
  } else if constexpr (Op == Rmw::bit_or) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, ACQREL_ORR)
  } else {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, ACQREL_EOR)
  }
#undef ACQREL_EOR
#undef ACQREL_ORR
#undef ACQREL_AND
#undef ACQREL_ADD
#undef ACQREL_MOV
#undef ACQREL_EMIT
  return old;
}

// Returns what the word held.
template <MemoryOrder O, typename Word>
Word compare_and_swap_word(Word& word, Word expected, Word desired) noexcept {
  // A narrow operand's upper bits are undefined, and `cmp` reads them.
  const std::uint64_t widened = expected;
  Word old;
  std::uint32_t failed;
  // clang-format off
#define ACQREL_EMIT(S, R, A, L, UNUSED)                                     \
  asm volatile("1: ld" A "xr" S " %" R "[old], %[word]\n"                   \
               "cmp %" R "[old], %" R "[expected]\n"                        \
               "b.ne 2f\n"                                                  \
               "st" L "xr" S " %w[failed], %" R "[desired], %[word]\n"      \
               "cbnz %w[failed], 1b\n"                                      \
               "2:"                                                         \
               : [old] "=&r"(old), [failed] "=&r"(failed), [word] "+Q"(word)\
               : [expected] "r"(widened), [desired] "r"(desired)            \
               : "memory", "cc")
  // clang-format on
  ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, )
#undef ACQREL_EMIT
  return old;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_AARCH64_LLSC_H_
