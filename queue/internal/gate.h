// Where threads sleep until the other side of a queue has made progress.
//
// "Publish, then look for sleepers" against "announce sleep, then look for
// data" loses a wake-up unless both sides fence. Here the sleeper pays for
// both with a heavy fence, and the publisher's light one costs no instruction.

#ifndef ACQREL_QUEUE_INTERNAL_GATE_H_
#define ACQREL_QUEUE_INTERNAL_GATE_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"

namespace acqrel::internal {

template <typename Backend>
class Gate {
  using Machine = arch::internal::Machine<Backend>;

 public:
  // Call after publishing.
  void notify() noexcept {
    // Pairs with the heavy fence in sleep_unless(): either that thread sees
    // what was published, or this one sees kArmed.
    Machine::light_fence();
    const std::uint32_t state = state_.load(arch::relaxed);
    if ((state & kArmed) != 0) [[unlikely]] {
      wake_sleepers(state);
    }
  }

  // Returns true at once if `done()`. Otherwise sleeps until notified, for at
  // most `limit`.
  template <typename Done>
  bool sleep_unless(Done done, std::chrono::nanoseconds limit) {
    const std::uint32_t armed = state_.fetch_or(kArmed, arch::relaxed) | kArmed;
    // Pairs with the light fence in notify().
    const bool fenced = Machine::heavy_fence();
    if (done()) return true;
    Machine::sleep(state_, armed,
                   fenced ? limit : std::min(limit, kUnfencedNap));
    return false;
  }

 private:
  // The low bit says that someone may sleep; the rest counts wake-ups, so that
  // a thread on its way into the kernel does not miss one.
  static constexpr std::uint32_t kArmed = 1;

  // Without the heavy fence a wake-up can be missed; this bounds the delay.
  static constexpr std::chrono::nanoseconds kUnfencedNap =
      std::chrono::milliseconds(5);

  [[gnu::cold, gnu::noinline]] void wake_sleepers(
      std::uint32_t state) noexcept {
    // Whoever disarms the gate makes the one system call.
    if (state_.compare_exchange_strong(state, state + 1, arch::relaxed,
                                       arch::relaxed)) {
      Machine::wake(state_, std::numeric_limits<int>::max());
    }
  }

  arch::Atomic<std::uint32_t, Backend> state_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_GATE_H_
