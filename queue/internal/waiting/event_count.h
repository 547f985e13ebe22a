// Where threads sleep until the other side of a queue has made progress.
//
// "Publish, then look for sleepers" against "announce sleep, then look for
// data" loses a wake-up unless both sides fence. Here the sleeper pays for
// both with a heavy fence, and the publisher's light one costs no instruction.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"

namespace acqrel::internal {

using arch::internal::Scope;

// Where any sleeper can do what any other could, each notify() wakes one. So
// does each sleeper that leaves, since one notify() may stand for many items.
enum class Wakes : std::uint8_t { all, one };

template <typename Backend>
class EventCount {
  using Machine = arch::internal::Machine<Backend>;

 public:
  class Sleeper;

  // A process could be killed before it has woken the next.
  EventCount(Scope scope, Wakes wakes)
      : scope_(scope), wakes_(scope == Scope::process ? wakes : Wakes::all) {}

  Scope scope() const noexcept { return scope_; }

  // Call after publishing.
  void notify() noexcept {
    if (const std::uint32_t state = look(); (state & kArmed) != 0) [[unlikely]]
      wake_sleepers(state);
  }

  // Relies on no other thread, not even one that is about to wake them.
  void notify_all() noexcept {
    if (look() == 0) return;  // Nobody has ever slept.
    state_.fetch_add(kEpoch, arch::relaxed);
    Machine::wake(state_, kEveryone, scope_);
  }

 private:
  // The low bit says that someone may sleep; the rest counts wake-ups, so that
  // a thread on its way into the kernel does not miss one.
  static constexpr std::uint32_t kArmed = 1;
  static constexpr std::uint32_t kEpoch = 2;
  static constexpr int kEveryone = std::numeric_limits<int>::max();

  // Without the heavy fence a wake-up can be missed; this bounds the delay.
  static constexpr std::chrono::nanoseconds kUnfencedNap =
      std::chrono::milliseconds(5);

  std::uint32_t look() const noexcept {
    // Pairs with the heavy fence in Sleeper::arm(): either that thread sees
    // what was published, or this one sees kArmed.
    Machine::light_fence();
    return state_.load(arch::relaxed);
  }

  [[gnu::cold, gnu::noinline]] void wake_sleepers(
      std::uint32_t state) noexcept {
    // It stays armed for the others, in case the one that is woken stalls.
    if (sleepers_.load(arch::relaxed) > 1) {
      state = state_.fetch_add(kEpoch, arch::relaxed) + kEpoch;
      if (Machine::wake(state_, 1, scope_)) return;
    }
    // Whoever disarms it makes the one system call.
    while ((state & kArmed) != 0) {
      if (state_.compare_exchange_strong(state, state + 1, arch::relaxed,
                                         arch::relaxed)) {
        Machine::wake(state_, kEveryone, scope_);
        return;
      }
    }
  }

  arch::Atomic<std::uint32_t, Backend> state_;
  arch::Atomic<std::uint32_t, Backend> sleepers_;  // Counted for Wakes::one.
  Scope scope_;
  Wakes wakes_;
};

// One blocking call's use of an event count.
template <typename Backend>
class EventCount<Backend>::Sleeper {
 public:
  explicit Sleeper(EventCount* event) : event_(event) {}
  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  ~Sleeper() {
    if (counted_ && event_->sleepers_.fetch_sub(1, arch::relaxed) > 1)
      event_->notify();
  }

  // After this, look once more; only if there is still nothing, call sleep().
  void arm() noexcept {
    if (event_->wakes_ == Wakes::one && !std::exchange(counted_, true)) {
      event_->sleepers_.fetch_add(1, arch::relaxed);
    }
    armed_ = event_->state_.fetch_or(kArmed, arch::relaxed) | kArmed;
    // The last fence still holds if nobody has been notified since.
    if (armed_ == fenced_) return;
    // Pairs with the light fence in look().
    if (Machine::heavy_fence(event_->scope_)) fenced_ = armed_;
  }

  // Until notified, or for at most `limit`.
  void sleep(std::chrono::nanoseconds limit) noexcept {
    Machine::sleep(event_->state_, armed_,
                   armed_ == fenced_ ? limit : std::min(limit, kUnfencedNap),
                   event_->scope_);
  }

 private:
  EventCount* event_;
  std::uint32_t armed_ = 0;
  std::uint32_t fenced_ = 0;  // The state that the last heavy fence followed.
  bool counted_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
