// The classic shapes on each backend: which orders forbid the weak outcome, and
// which do not.

#include "tests/litmus/shapes.h"

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/asm_golden/herd/program.h"

namespace acqrel::litmus {

template <typename Shape>
struct Judged : Shape {
  herd::Outcome outcome() const {
    Outcome seen = this->seen;
    if constexpr (requires { this->final_values(); })
      seen = this->final_values();
    const bool is_weak =
        seen[0] == Shape::kWeak[0] && seen[1] == Shape::kWeak[1] &&
        seen[2] == Shape::kWeak[2] && seen[3] == Shape::kWeak[3];
    return is_weak ? herd::Outcome::broken : herd::Outcome::success;
  }
};

template <typename B>
using Relaxed = Orders<B, relaxed, relaxed>;
template <typename B>
using AcqRel = Orders<B, release, acquire>;
template <typename B>
using SeqCst = Orders<B, seq_cst, seq_cst>;
template <typename B>
using Fences = Orders<B, relaxed, relaxed, acq_rel>;
template <typename B>
using FullFences = Orders<B, relaxed, relaxed, seq_cst>;

template <typename O>
using Continued = ReleaseSequence<O, true>;

// Message passing through an update on each side.
template <typename B, bool ByCompareExchange, arch::MemoryOrder Sends,
          arch::MemoryOrder Receives>
struct ByUpdates : MessagePassing<Relaxed<B>> {
  template <arch::MemoryOrder O>
  int update(int from, int to) {
    if (!ByCompareExchange) return this->y.exchange(to, arch::Order<O>{});
    return this->y.compare_exchange_strong(from, to, arch::Order<O>{},
                                           arch::relaxed)
               ? from
               : 0;
  }
  void run(std::size_t id) {
    if (id == 0)
      return this->x.store(1, arch::relaxed), void(update<Sends>(0, 1));
    const int flag = update<Receives>(1, 2);
    arch::compiler_fence();
    this->seen = {flag, this->x.load(arch::relaxed)};
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
// x86-64 keeps every order but that of a store and a later load.
#if defined(__aarch64__)
#define BREAKS_ON_ARM ACQREL_BREAKS
#else
#define BREAKS_ON_ARM ACQREL_HOLDS
#endif

#define CHECK(CLAIM, SHAPE, ORDERS, B) CLAIM(SHAPE##__##ORDERS##__##B, Judged<SHAPE<ORDERS<arch::B>>>)
#define NEEDS_ACQ_REL(SHAPE, B)                                                            \
  CHECK(ACQREL_HOLDS, SHAPE, AcqRel, B) CHECK(ACQREL_HOLDS, SHAPE, Fences, B)              \
  CHECK(ACQREL_HOLDS, SHAPE, SeqCst, B)
#define NEEDS_SEQ_CST(SHAPE, B)                                                            \
  CHECK(ACQREL_HOLDS, SHAPE, SeqCst, B) CHECK(ACQREL_HOLDS, SHAPE, FullFences, B)
#define UPDATES(NAME, CAS, B)                                                              \
  ACQREL_HOLDS(NAME##__##B, Judged<ByUpdates<arch::B, CAS, release, acquire>>)             \
  BREAKS_ON_ARM(NAME##_no_acquire__##B, Judged<ByUpdates<arch::B, CAS, release, relaxed>>)

#define BACKEND(B)                                                                         \
  NEEDS_ACQ_REL(MessagePassing, B) NEEDS_ACQ_REL(LoadBuffering, B)                         \
  NEEDS_ACQ_REL(WriteToReadCausality, B) NEEDS_ACQ_REL(Continued, B)                       \
  NEEDS_SEQ_CST(StoreBuffering, B) NEEDS_SEQ_CST(StoreForwarding, B)                       \
  NEEDS_SEQ_CST(Iriw, B) NEEDS_SEQ_CST(TwoPlusTwoWrites, B)                                \
  UPDATES(exchange, false, B) UPDATES(compare_exchange, true, B)                           \
  CHECK(ACQREL_BREAKS, StoreBuffering, Relaxed, B)                                         \
  CHECK(BREAKS_ON_ARM, LoadBuffering, Relaxed, B) CHECK(BREAKS_ON_ARM, Iriw, Relaxed, B)

BACKEND(StdBackend)
BACKEND(BuiltinBackend)
BACKEND(AsmBackend)
BACKEND(AtomicOpsBackend)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace acqrel::litmus
