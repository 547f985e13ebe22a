// Read-modify-writes as single instructions, with the Large System Extensions.
// The old value always goes to a real register: an instruction that discards
// it into the zero register loses its acquire.

#ifndef ACQREL_ARCH_INTERNAL_AARCH64_LSE_H_
#define ACQREL_ARCH_INTERNAL_AARCH64_LSE_H_

#include "acqrel/arch/internal/aarch64/spelling.h"
#include "acqrel/arch/internal/word.h"

namespace acqrel::arch::internal {

template <Rmw Op, MemoryOrder O, typename Word>
Word modify_word(Word& word, Word operand) noexcept {
  Word old;
#define ACQREL_EMIT(S, R, A, L, NAME)                              \
  asm volatile(NAME A L S " %" R "[operand], %" R "[old], %[word]" \
               : [old] "=r"(old), [word] "+Q"(word)                \
               : [operand] "r"(operand)                            \
               : "memory")
  if constexpr (Op == Rmw::exchange) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "swp")
  } else if constexpr (Op == Rmw::add) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "ldadd")
  } else if constexpr (Op == Rmw::bit_and) {
    // ldclr clears the bits it is given.
    operand = static_cast<Word>(~operand);
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "ldclr")
  } else if constexpr (Op == Rmw::bit_or) {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "ldset")
  } else {
    ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "ldeor")
  }
#undef ACQREL_EMIT
  return old;
}

// Returns what the word held.
template <MemoryOrder O, typename Word>
Word compare_and_swap_word(Word& word, Word expected, Word desired) noexcept {
#define ACQREL_EMIT(S, R, A, L, NAME)                              \
  asm volatile(NAME A L S " %" R "[old], %" R "[desired], %[word]" \
               : [old] "+r"(expected), [word] "+Q"(word)           \
               : [desired] "r"(desired)                            \
               : "memory")
  ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(ACQREL_EMIT, "cas")
#undef ACQREL_EMIT
  return expected;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_AARCH64_LSE_H_
