// Puts off the seal of a list until the pushes that cannot be undone are in it.
//
// The word is twice the number of those pushes, plus kSealed once no more may
// begin. It needs no ordering: each step here depends on the result of the one
// before, and a push and a seal update the same word of the list.

#ifndef ACQREL_QUEUE_INTERNAL_LOCK_FREE_CLOSE_GATE_H_
#define ACQREL_QUEUE_INTERNAL_LOCK_FREE_CLOSE_GATE_H_

#include <new>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

template <typename Backend, typename List>
class CloseGate {
 public:
  using Word = arch::Atomic<Index, Backend>;

  // Processes are not counted, since one that was killed would never leave.
  CloseGate(Word& word, List list, Scope scope)
      : word_(&word), list_(list), counts_(scope == Scope::process) {}

  void create() const { ::new (word_) Word(0); }

  bool try_enter() const noexcept {
    if (!counts_) return true;
    for (Index seen = word_->load(arch::relaxed); (seen & kSealed) == 0;) {
      if (word_->compare_exchange_strong(seen, seen + kOnePush, arch::relaxed,
                                         arch::relaxed))
        return true;
    }
    return false;
  }
  void leave() const noexcept {
    if (counts_) word_->fetch_sub(kOnePush, arch::relaxed);
  }

  // Lets no more in. If some have yet to leave, a consumer tries again later.
  bool try_seal() const noexcept {
    if (list_.is_sealed()) return true;
    if (counts_ && word_->fetch_or(kSealed, arch::relaxed) >= kOnePush)
      return false;
    list_.seal();
    return true;
  }

 private:
  static constexpr Index kOnePush = 2;

  Word* word_;
  List list_;
  bool counts_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_CLOSE_GATE_H_
