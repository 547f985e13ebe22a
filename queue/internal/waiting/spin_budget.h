// What a handle has learnt from its waits: how long to stay awake in the next.
//
// It keeps a score. A short wait adds a point, whether or not it was slept
// through. A long one halves the score, and takes a few points more. The handle
// spins while the score is positive, and for longer the higher it is. So a busy
// stream rides out a hiccup awake, and a sparse one sleeps at once.
//
// Spinning is no use at all while the peer waits for this very CPU. That shows
// when a yield ends a wait, and the next few waits then begin with one.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace acqrel::internal {

// Spinning through a wait pays if it is shorter than this, which is a few times
// what it costs to sleep and be woken.
inline constexpr std::chrono::nanoseconds kShortWait{50'000};

class SpinBudget {
 public:
  bool spins() const noexcept { return score_ > 0 || is_on_trial(); }
  // Two sides that both sleep can make each other's waits long, so now and then
  // a handle spins whatever its score.
  bool is_on_trial() const noexcept { return long_sleeps_ == kSleepsPerTrial; }
  std::chrono::nanoseconds limit() const noexcept {
    if (!spins()) return {};
    return kShortWait + std::max<int>(score_, 0) * kTimePerPoint;
  }

  void note_short_wait() noexcept {
    if (is_on_trial()) {
      score_ = 0;
      long_sleeps_ = 0;
    }
    if (score_ < kHighestScore) ++score_;
  }
  void note_long_wait() noexcept {
    if (spins()) {
      long_sleeps_ = 0;
    } else {
      ++long_sleeps_;
    }
    score_ = static_cast<std::int16_t>(score_ / 2 - kPenalty);
  }

  bool yields_first() const noexcept { return yields_first_ != 0; }
  void start_yielding_first() noexcept { yields_first_ = kYieldsFirst; }
  void stop_yielding_first() noexcept { yields_first_ = 0; }
  void note_first_yield() noexcept { --yields_first_; }

 private:
  // These make 0.5 ms, which outlasts an interrupt and a slow wake-up.
  static constexpr std::chrono::nanoseconds kTimePerPoint{1'000};
  static constexpr int kHighestScore = 450;

  // In points. It takes four short waits for each long one to keep spinning.
  static constexpr int kPenalty = 3;
  // In points. A new handle stops spinning after two long waits.
  static constexpr int kFirstScore = 8;

  // A trial spin this seldom costs a tenth of what the sleeps between do.
  static constexpr int kSleepsPerTrial = 127;
  // The spin that follows this many costs about a third of what they do.
  static constexpr int kYieldsFirst = 32;

  // Small, since a call may copy them.
  std::int16_t score_ = kFirstScore;
  std::uint8_t long_sleeps_ = 0;
  std::uint8_t yields_first_ = 0;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
