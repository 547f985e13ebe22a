// How long a handle waits before it sleeps.
//
// Each short wait earns a little more, and a long one spends its excess. So a
// busy stream rides out a hiccup awake, and a sparse one does not spin for
// longer.
//
// Spinning is no use at all while the peer waits for this very CPU. That shows
// when a yield ends a wait, and the next few waits then begin with one.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_

#include <algorithm>
#include <chrono>

namespace acqrel::internal {

class SpinBudget {
 public:
  static constexpr std::chrono::nanoseconds kLeast{50'000};

  std::chrono::nanoseconds limit() const { return limit_; }
  void earn() { limit_ = std::min(limit() + kEarned, kMost); }
  void spend(std::chrono::nanoseconds waited) {
    limit_ = std::clamp(limit() - (waited - kLeast), kLeast, limit());
  }

  // A yield that is shorter ran nobody. One that is longer cost a time slice.
  void served_by_yield(std::chrono::nanoseconds took) {
    using namespace std::chrono_literals;
    if (took > 1us && took < 100us) yields_first_ = kYieldsFirst;
  }
  bool yields_first() const { return yields_first_ != 0; }
  void yielded_first(bool was_served) {
    yields_first_ = was_served ? yields_first_ - 1 : 0;
  }

 private:
  static constexpr int kYieldsFirst = 32;
  static constexpr std::chrono::nanoseconds kEarned{2'000};
  static constexpr std::chrono::nanoseconds kMost{500'000};

  // Small, since a call may copy it.
  std::chrono::duration<int, std::nano> limit_ = kLeast;
  int yields_first_ = 0;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
