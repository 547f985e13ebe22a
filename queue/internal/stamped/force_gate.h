// Keeps consumers from reporting `closed` while a force_push is under way. Such
// a push has taken an item out, and so must put its own in, even after a close.
//
// The word is twice the number of those pushes, plus kSealed once no more may
// begin. Processes are not counted, since one that was killed would never
// leave.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_FORCE_GATE_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_FORCE_GATE_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/stamped/storage.h"

namespace acqrel::internal {

template <typename Storage>
class ForceGate {
 public:
  explicit ForceGate(const Storage& ring)
      : word_(&ring.cursors().forcing),
        counts_(Storage::kKind.many_producers &&
                Storage::kKind.many_consumers &&
                ring.state().not_full().scope() == Scope::process) {}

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
    // Publishes the tail. Pairs with try_seal().
    if (counts_) word_->fetch_sub(kOnePush, arch::release);
  }

  // Lets no more in, and returns whether all have left.
  bool try_seal() const noexcept {
    // Pairs with leave().
    return !counts_ || word_->fetch_or(kSealed, arch::acquire) < kOnePush;
  }

 private:
  static constexpr Index kOnePush = 2;

  typename Storage::Counter* word_;
  bool counts_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_FORCE_GATE_H_
