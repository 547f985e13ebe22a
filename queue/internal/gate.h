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
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/inline.h"

namespace acqrel::internal {

using arch::internal::Scope;

// Where any sleeper can do what any other could, one is woken. It either goes
// back to sleep, which arms the gate again, or wakes the next as it leaves.
enum class Wakes : std::uint8_t { all, one };

template <typename Backend>
class Gate {
  using Machine = arch::internal::Machine<Backend>;

 public:
  class Sleeper;

  // A process could be killed before it has woken the next.
  Gate(Scope scope, Wakes wakes)
      : scope_(scope), wakes_(scope == Scope::process ? wakes : Wakes::all) {}

  Scope scope() const noexcept { return scope_; }

  // Call after publishing.
  void notify() noexcept {
    // Pairs with the heavy fence in Sleeper::arm(): either that thread sees
    // what was published, or this one sees kArmed.
    Machine::light_fence();
    const std::uint32_t state = state_.load(arch::relaxed);
    if ((state & kArmed) != 0) [[unlikely]] {
      wake_sleepers(state);
    }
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
      Machine::wake(state_,
                    wakes_ == Wakes::one ? 1 : std::numeric_limits<int>::max(),
                    scope_);
    }
  }

  [[gnu::cold, gnu::noinline]] void wake_next() noexcept {
    if (sleepers_.fetch_sub(1, arch::relaxed) > 1)
      Machine::wake(state_, 1, scope_);
  }

  arch::Atomic<std::uint32_t, Backend> state_;
  arch::Atomic<std::uint32_t, Backend> sleepers_;  // Counted for Wakes::one.
  Scope scope_;
  Wakes wakes_;
};

// One blocking call's use of a gate.
template <typename Backend>
class Gate<Backend>::Sleeper {
 public:
  explicit Sleeper(Gate* gate) : gate_(gate) {}
  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  [[ACQREL_INLINE]] ~Sleeper() {
    if (counted_) [[unlikely]]
      gate_->wake_next();
  }

  // After this, look once more; only if there is still nothing, call sleep().
  void arm() noexcept {
    if (gate_->wakes_ == Wakes::one && !std::exchange(counted_, true)) {
      gate_->sleepers_.fetch_add(1, arch::relaxed);
    }
    armed_ = gate_->state_.fetch_or(kArmed, arch::relaxed) | kArmed;
    // The last fence still holds if the gate has stayed armed since.
    if (armed_ == fenced_) return;
    // Pairs with the light fence in notify().
    if (Machine::heavy_fence(gate_->scope_)) fenced_ = armed_;
  }

  bool is_armed() const noexcept { return armed_ != 0; }

  // Until notified, or for at most `limit`.
  void sleep(std::chrono::nanoseconds limit) noexcept {
    Machine::sleep(gate_->state_, armed_,
                   armed_ == fenced_ ? limit : std::min(limit, kUnfencedNap),
                   gate_->scope_);
    armed_ = 0;
  }

 private:
  Gate* gate_;
  std::uint32_t armed_ = 0;
  std::uint32_t fenced_ = 0;  // The state that the last heavy fence followed.
  bool counted_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_GATE_H_
