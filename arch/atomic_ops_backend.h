// The backend on libatomic_ops. It is the only header that needs that library.
//
// The library has no seq_cst (its `_full` forms are acq_rel), so full fences
// supply it. It has no exchange, and its and, or and xor give nothing back, so
// those are compare-and-swap loops.

#ifndef ACQREL_ARCH_ATOMIC_OPS_BACKEND_H_
#define ACQREL_ARCH_ATOMIC_OPS_BACKEND_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstdint>

#include <atomic_ops.h>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"

namespace acqrel::arch {
namespace internal {

// The library's functions for one width, which differ only in their prefix.
// They are forced inline, so that the order is a constant.
template <typename Word>
struct AtomicOps;

#define ACQREL_ATOMIC_OPS(Word, AO)                                            \
  template <>                                                                  \
  struct AtomicOps<Word> {                                                     \
    using W = Word;                                                            \
    [[ACQREL_INLINE]] static W load(const W* word, MemoryOrder o) {            \
      return acquires(o) ? AO##_load_acquire(word) : AO##_load(word);          \
    }                                                                          \
    [[ACQREL_INLINE]] static void store(W* word, W value, MemoryOrder o) {     \
      releases(o) ? AO##_store_release(word, value) : AO##_store(word, value); \
    }                                                                          \
    [[ACQREL_INLINE]] static W add(W* word, W operand, MemoryOrder o) {        \
      return ACQREL_BY_ORDER(AO##_fetch_and_add, word, operand);               \
    }                                                                          \
    [[ACQREL_INLINE]] static W swap_if(W* word, W expected, W desired,         \
                                       MemoryOrder o) {                        \
      return ACQREL_BY_ORDER(AO##_fetch_compare_and_swap, word, expected,      \
                             desired);                                         \
    }                                                                          \
  }
#define ACQREL_BY_ORDER(F, ...)                           \
  (o == MemoryOrder::relaxed   ? F(__VA_ARGS__)           \
   : o == MemoryOrder::acquire ? F##_acquire(__VA_ARGS__) \
   : o == MemoryOrder::release ? F##_release(__VA_ARGS__) \
                               : F##_full(__VA_ARGS__))
ACQREL_ATOMIC_OPS(std::uint8_t, AO_char);
ACQREL_ATOMIC_OPS(std::uint16_t, AO_short);
ACQREL_ATOMIC_OPS(std::uint32_t, AO_int);
ACQREL_ATOMIC_OPS(std::uint64_t, AO);
#undef ACQREL_BY_ORDER
#undef ACQREL_ATOMIC_OPS

}  // namespace internal

class AtomicOpsBackend {
 public:
  template <typename Word>
  using Cell = internal::PlainCell<Word>;

  template <MemoryOrder O, typename Word>
  static Word load(const Cell<Word>& cell) noexcept {
    fence_if_seq_cst<O>();
    return internal::AtomicOps<Word>::load(&cell.word, O);
  }

  template <MemoryOrder O, typename Word>
  static void store(Cell<Word>& cell, Word value) noexcept {
    internal::AtomicOps<Word>::store(&cell.word, value, O);
    fence_if_seq_cst<O>();
  }

  template <internal::Rmw Op, MemoryOrder O, typename Word>
  static Word modify(Cell<Word>& cell, Word operand) noexcept {
    using Ops = internal::AtomicOps<Word>;
    fence_if_seq_cst<O>();
    Word old;
    if constexpr (Op == internal::Rmw::add) {
      old = Ops::add(&cell.word, operand, O);
    } else {
      do {
        old = Ops::load(&cell.word, MemoryOrder::relaxed);
      } while (Ops::swap_if(&cell.word, old, apply(Op, old, operand), O) !=
               old);
    }
    fence_if_seq_cst<O>();
    return old;
  }

  template <bool Weak, MemoryOrder O, MemoryOrder Failure, typename Word>
  static bool compare_exchange(Cell<Word>& cell, Word& expected,
                               Word desired) noexcept {
    const Word wanted = expected;
    fence_if_seq_cst<O>();
    expected =
        internal::AtomicOps<Word>::swap_if(&cell.word, wanted, desired, O);
    fence_if_seq_cst<O>();
    return expected == wanted;
  }

  // Its write barrier orders stores alone, which is too little for a release.
  template <MemoryOrder O>
  static void fence() noexcept {
    O == MemoryOrder::acquire ? AO_nop_read() : AO_nop_full();
  }

 private:
  template <MemoryOrder O>
  static void fence_if_seq_cst() noexcept {
    if constexpr (O == MemoryOrder::seq_cst) AO_nop_full();
  }
};

}  // namespace acqrel::arch

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_ARCH_ATOMIC_OPS_BACKEND_H_
