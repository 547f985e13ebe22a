// Tells a set that some member has news. That costs a system call only while
// the set is armed.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_

#include <chrono>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"

namespace acqrel::internal {

template <typename Backend>
class Signal {
 public:
  const auto& descriptor() const noexcept { return descriptor_; }

  // From any thread.
  void raise() noexcept {
    // Publishes which member it was. Pairs with take().
    if ((state_.fetch_or(kRaised, arch::release) & kArmed) != 0)
      descriptor_.signal();
  }

  // Whether it has been raised. If so, it is no longer armed.
  bool take() noexcept {
    if ((state_.load(arch::relaxed) & kRaised) == 0) return false;
    state_.exchange(0, arch::acquire);  // Pairs with raise().
    return true;
  }

  // Makes the descriptor unreadable until the next raise(), unless one has
  // come.
  bool try_arm() noexcept {
    descriptor_.drain();
    if ((state_.fetch_or(kArmed, arch::relaxed) & kRaised) == 0) return true;
    descriptor_.signal();
    return false;
  }

 private:
  static constexpr std::uint32_t kRaised = 1;
  static constexpr std::uint32_t kArmed = 2;

  arch::Atomic<std::uint32_t, Backend> state_ = kArmed;
  typename arch::internal::Machine<Backend>::Descriptor descriptor_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_
