// How a dead peer's claim is told from a slow one's.
//
// Before it claims, a handle shows the position that it is about to claim from,
// and it stops showing it once it has finished. So whatever is claimed and
// unfinished before the first position that a live handle shows was claimed by
// the dead.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_INTENT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_INTENT_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/slots.h"

namespace acqrel::internal {

template <typename Backend>
class Intent {
  using Machine = arch::internal::Machine<Backend>;

 public:
  struct Announcer {
    // Positions are even.
    void announce(Index position) const noexcept {
      intent->show(position + 1);
      // Whoever sees the claim sees the intent. Pairs with bound().
      Machine::fence(arch::release);
    }
    // Of two who call this and then read each other's bound(), at least one
    // sees the other's position.
    void announce_to_rivals(Index position) const noexcept {
      announce(position);
      Machine::fence(arch::seq_cst);  // Pairs with itself.
    }
    void withdraw() const noexcept { intent->show(0); }

    Intent* intent;
  };

  // The earlier of `limit` and the position shown. `limit` is from a cursor
  // that the caller has already read.
  Index bound(Index limit) const noexcept {
    Machine::fence(arch::acquire);  // Pairs with announce().
    // Pairs with show(): its earlier claims are seen to be finished.
    const Index shown = shown_.load(arch::acquire);
    return shown != 0 && distance(shown - 1, limit) > 0 ? shown - 1 : limit;
  }

 private:
  // Pairs with bound().
  void show(Index shown) noexcept { shown_.store(shown, arch::release); }

  arch::Atomic<Index, Backend> shown_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_INTENT_H_
