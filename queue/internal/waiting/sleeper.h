// One blocking call's use of an event count.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_SLEEPER_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_SLEEPER_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/event_count.h"

namespace acqrel::internal {

// Without the heavy fence a wake-up can be missed; this bounds the delay.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kUnfencedNap =
    std::chrono::milliseconds(5);

// How late a thread that nobody wakes may notice progress.
[[ACQREL_LOCAL]] inline constexpr std::chrono::milliseconds kLongestNap{2};

template <typename Backend>
class Sleeper {
  using Machine = arch::internal::Machine<Backend>;

 public:
  explicit Sleeper(EventCount<Backend> event) : event_(event) {}
  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  ~Sleeper() {
    if (counted_ && words().sleepers.fetch_sub(1, arch::relaxed) > 1 &&
        words().wakes == Wakes::one)
      event_.notify();
  }

  // After this, look once more; only if there is still nothing, call sleep().
  void arm() noexcept {
    if (event_.scope() == Scope::process && !std::exchange(counted_, true))
      words().sleepers.fetch_add(1, arch::relaxed);
    armed_ = event_.arm();
    is_fenced_ = event_.is_fenced(armed_);
    // Pairs with the light fence in EventCount::look().
    if (is_fenced_ || !Machine::heavy_fence(event_.scope())) return;
    is_fenced_ = true;
    armed_ = event_.note_fence(armed_);
  }

  // Until notified, or for at most `limit`.
  void sleep(std::chrono::nanoseconds limit) const noexcept {
    if (event_.has_stopped_waking())
      limit = std::min<std::chrono::nanoseconds>(limit, kLongestNap);
    if (!is_fenced_) limit = std::min(limit, kUnfencedNap);
    Machine::sleep(words().state, armed_, limit, event_.scope());
  }

  bool was_notified() const noexcept {
    return words().state.load(arch::relaxed) != armed_;
  }

 private:
  EventWords<Backend>& words() const noexcept { return *event_.words_; }

  EventCount<Backend> event_;
  std::uint32_t armed_ = 0;
  bool is_fenced_ = false;
  bool counted_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_SLEEPER_H_
