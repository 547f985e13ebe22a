// Every operation, order, width and backend, each as a function named
// operation__order__width__backend. A "_void" operation discards its result.

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/atomic_ops_backend.h"

namespace arch = acqrel::arch;

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define LOAD(O, T, B, ID) \
  T load__##O##__##T##__##ID(const arch::Atomic<T, B>& a) { return a.load(arch::O); }

#define STORE(O, T, B, ID) \
  void store__##O##__##T##__##ID(arch::Atomic<T, B>& a, T x) { a.store(x, arch::O); }

#define MODIFY(OP, O, T, B, ID)                                                            \
  T OP##__##O##__##T##__##ID(arch::Atomic<T, B>& a, T x) { return a.OP(x, arch::O); }      \
  void OP##_void__##O##__##T##__##ID(arch::Atomic<T, B>& a, T x) { a.OP(x, arch::O); }

#define CAS(KIND, O, F, T, B, ID)                                                          \
  T cas_##KIND##__##O##_or_##F##__##T##__##ID(arch::Atomic<T, B>& a, T old, T x) {         \
    return a.compare_exchange_##KIND(old, x, arch::O, arch::F) ? x : old;                  \
  }                                                                                        \
  void cas_##KIND##_void__##O##_or_##F##__##T##__##ID(arch::Atomic<T, B>& a, T x) {        \
    T zero = 0;                                                                            \
    a.compare_exchange_##KIND(zero, x, arch::O, arch::F);                                  \
  }

#define EVERY_ORDER(OP, ...)                                                               \
  MODIFY(OP, relaxed, __VA_ARGS__) MODIFY(OP, acquire, __VA_ARGS__)                        \
  MODIFY(OP, release, __VA_ARGS__) MODIFY(OP, acq_rel, __VA_ARGS__)                        \
  MODIFY(OP, seq_cst, __VA_ARGS__)

// Three of the pairs have a failure order that the success order does not cover.
#define EVERY_PAIR(KIND, ...)                                                              \
  CAS(KIND, relaxed, relaxed, __VA_ARGS__) CAS(KIND, acquire, acquire, __VA_ARGS__)        \
  CAS(KIND, release, relaxed, __VA_ARGS__) CAS(KIND, acq_rel, acquire, __VA_ARGS__)        \
  CAS(KIND, seq_cst, seq_cst, __VA_ARGS__) CAS(KIND, relaxed, acquire, __VA_ARGS__)        \
  CAS(KIND, release, acquire, __VA_ARGS__) CAS(KIND, relaxed, seq_cst, __VA_ARGS__)

#define WIDTH(...)                                                                         \
  LOAD(relaxed, __VA_ARGS__) LOAD(acquire, __VA_ARGS__) LOAD(seq_cst, __VA_ARGS__)         \
  STORE(relaxed, __VA_ARGS__) STORE(release, __VA_ARGS__) STORE(seq_cst, __VA_ARGS__)      \
  EVERY_ORDER(exchange, __VA_ARGS__) EVERY_ORDER(fetch_add, __VA_ARGS__)                   \
  EVERY_ORDER(fetch_sub, __VA_ARGS__) EVERY_ORDER(fetch_and, __VA_ARGS__)                  \
  EVERY_ORDER(fetch_or, __VA_ARGS__) EVERY_ORDER(fetch_xor, __VA_ARGS__)                   \
  EVERY_PAIR(strong, __VA_ARGS__) EVERY_PAIR(weak, __VA_ARGS__)

#define FENCE(O, B, ID) void fence__##O##__all__##ID() { arch::fence<B>(arch::O); }

#define BACKEND(...)                                                                       \
  WIDTH(u8, __VA_ARGS__) WIDTH(u16, __VA_ARGS__)                                           \
  WIDTH(u32, __VA_ARGS__) WIDTH(u64, __VA_ARGS__)                                          \
  FENCE(acquire, __VA_ARGS__) FENCE(release, __VA_ARGS__)                                  \
  FENCE(acq_rel, __VA_ARGS__) FENCE(seq_cst, __VA_ARGS__)

extern "C" {
BACKEND(arch::StdBackend, std)
BACKEND(arch::BuiltinBackend, builtin)
BACKEND(arch::AsmBackend, asm)
BACKEND(arch::AtomicOpsBackend, ops)

#if defined(__x86_64__)
void mfence() { arch::mfence(); }
void lfence() { arch::lfence(); }
void sfence() { arch::sfence(); }
#else
void dmb_ish() { arch::dmb_ish(); }
void dmb_ishld() { arch::dmb_ishld(); }
void dmb_ishst() { arch::dmb_ishst(); }
#endif
}
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
