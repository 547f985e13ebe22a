// AArch64 spells width and order inside the mnemonic, and `asm` takes only
// literals. These macros expand EMIT once with the literals that fit the
// template parameters `Word` and `O` in scope:
//
//   A  "a" to acquire     S  the size suffix: "b", "h" or ""
//   L  "l" to release     R  the register prefix: "w" or "x"

#ifndef ACQREL_ARCH_INTERNAL_AARCH64_SPELLING_H_
#define ACQREL_ARCH_INTERNAL_AARCH64_SPELLING_H_

#include "acqrel/arch/order.h"

// EMIT(S, R, ...)
#define ACQREL_INTERNAL_BY_WIDTH(EMIT, ...) \
  if constexpr (sizeof(Word) == 1) {        \
    EMIT("b", "w", __VA_ARGS__);            \
  } else if constexpr (sizeof(Word) == 2) { \
    EMIT("h", "w", __VA_ARGS__);            \
  } else if constexpr (sizeof(Word) == 4) { \
    EMIT("", "w", __VA_ARGS__);             \
  } else {                                  \
    EMIT("", "x", __VA_ARGS__);             \
  }

// EMIT(S, R, A, L, ARG)
#define ACQREL_INTERNAL_BY_WIDTH_AND_ORDER(EMIT, ARG) \
  if constexpr (acquires(O) && releases(O)) {         \
    ACQREL_INTERNAL_BY_WIDTH(EMIT, "a", "l", ARG)     \
  } else if constexpr (acquires(O)) {                 \
    ACQREL_INTERNAL_BY_WIDTH(EMIT, "a", "", ARG)      \
  } else if constexpr (releases(O)) {                 \
    ACQREL_INTERNAL_BY_WIDTH(EMIT, "", "l", ARG)      \
  } else {                                            \
    ACQREL_INTERNAL_BY_WIDTH(EMIT, "", "", ARG)       \
  }

#endif  // ACQREL_ARCH_INTERNAL_AARCH64_SPELLING_H_
