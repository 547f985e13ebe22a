// How long a handle waits before it sleeps.
//
// Each short wait earns a little more, and a long one spends its excess. So a
// busy stream rides out a hiccup awake, and a sparse one does not spin for
// longer.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_

#include <algorithm>
#include <chrono>

namespace acqrel::internal {

class SpinBudget {
 public:
  static constexpr std::chrono::nanoseconds kLeast{50'000};

  std::chrono::nanoseconds limit() const { return limit_; }
  void earn() { limit_ = std::min(limit_ + kEarned, kMost); }
  void spend(std::chrono::nanoseconds waited) {
    limit_ = std::clamp(limit_ - (waited - kLeast), kLeast, limit_);
  }

 private:
  static constexpr std::chrono::nanoseconds kEarned{2'000};
  static constexpr std::chrono::nanoseconds kMost{500'000};

  std::chrono::nanoseconds limit_ = kLeast;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
