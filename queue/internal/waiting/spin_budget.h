// What a handle has learnt from its waits: how long to stay awake in the next.
//
// It keeps a score. A short wait adds a point, whether or not it was slept
// through. A long one halves the score, and takes a few points more. The handle
// spins while the score is positive, and for longer the higher it is. So a busy
// stream rides out a hiccup awake, and a sparse one sleeps at once.
//
// Two sides that both sleep can make each other's waits long. So now and then
// every handle spins on trial. That goes by the clock, so that both do at once.
//
// Spinning is no use at all while the peer waits for this very CPU. That shows
// when a yield ends a wait, and the next few waits then begin with one.
//
// So they do after a sleep among a broadcast's readers. A push that has to wake
// them all is slow, so a fast stream would look sparse for as long as they
// slept.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_

#include <chrono>
#include <cstdint>

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/waiting/deadline.h"

namespace acqrel::internal {

// Spinning through a wait pays if it is shorter than this, which is a few times
// what it costs to sleep and be woken.
[[ACQREL_LOCAL]] inline constexpr std::chrono::nanoseconds kShortWait{50'000};

class SpinBudget {
 public:
  bool spins() const noexcept { return score_ > 0; }

  // For a wait that begins `now`.
  std::chrono::nanoseconds limit(Deadline now) const noexcept {
    if (spins()) return kShortWait + score_ * kTimePerPoint;
    const auto left = kTrialPeriod - now.time_since_epoch() % kTrialPeriod;
    if (left <= kTrialLength) return left;
    return {};
  }

  void note_short_wait() noexcept {
    if (score_ < kHighestScore) ++score_;
  }
  void note_long_wait() noexcept {
    score_ = static_cast<std::int16_t>(score_ / 2 - kPenalty);
  }
  // A wait that began at `start` has ended well.
  void note_wait(Deadline start, Deadline end) noexcept {
    if (end - start >= kShortWait) return note_long_wait();
    if (!spins() && limit(start).count() != 0) score_ = 0;  // A trial has paid.
    note_short_wait();
  }

  bool yields_first() const noexcept { return yields_first_ != 0; }
  void start_yielding_first() noexcept { yields_first_ = kYieldsFirst; }
  void stop_yielding_first() noexcept { yields_first_ = 0; }
  void note_first_yield() noexcept { --yields_first_; }

 private:
  // These make 0.5 ms, which outlasts an interrupt and a slow wake-up.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kTimePerPoint{
      1'000};
  static constexpr int kHighestScore = 450;

  // In points. It takes four short waits for each long one to keep spinning.
  static constexpr int kPenalty = 3;
  // In points. A new handle stops spinning after two long waits.
  static constexpr int kFirstScore = 8;

  // A trial outlasts a slow wake-up. All of them cost 0.2% of a core, which is
  // a tenth of what the sleeps of a sparse stream do.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kTrialLength{
      1 << 18};
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kTrialPeriod{
      1 << 27};

  // The spin that follows this many costs about a third of what they do.
  static constexpr int kYieldsFirst = 32;

  // Small, since a call may copy them.
  std::int16_t score_ = kFirstScore;
  std::uint16_t yields_first_ = 0;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_SPIN_BUDGET_H_
