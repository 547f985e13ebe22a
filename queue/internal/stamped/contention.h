// When a handle that competes for a cursor backs off.
//
// After a lost race the cursor's line is here, so a prompt retry usually wins,
// and a pause would only lengthen the call. A pause pays where the rivals do
// nothing but call, since one of them then makes many claims for one line
// transfer. Only a pause can show that, so now and then a loser tries one.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_CONTENTION_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_CONTENTION_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::internal {

template <typename Backend>
class Contention {
  using Cursor = arch::Atomic<Index, Backend>;

 public:
  // Each takes the cursor as it was `seen`, and returns it as it is now.

  // Others have claimed since this handle last did.
  Index after_overtaken(const Cursor& cursor, Index seen,
                        Pause pause) noexcept {
    losses_in_call_ = 0;
    if (!pause_pays_ || pause == Pause::never) return seen;
    return give_way(cursor, seen, pause);
  }

  Index after_loss(const Cursor& cursor, Index seen, Pause pause) noexcept {
    if (pause == Pause::never) return seen;
    if (++losses_ % kLossesPerTrial != 0 && ++losses_in_call_ < kMostLosses)
      return seen;
    return give_way(cursor, seen, pause);
  }

 private:
  // In slots. Rivals that do 50 ns of other work between calls claim fewer. The
  // pause is the longest, since a rival must first win its lines back.
  static constexpr Index kWorthAPause = 32;
  // So that trials lengthen fewer than one call in a hundred.
  static constexpr std::uint8_t kLossesPerTrial = 32;
  // Two threads seldom get this far. Many do, and would swamp the line.
  static constexpr std::uint8_t kMostLosses = 4;

  Index give_way(const Cursor& cursor, Index seen, Pause pause) noexcept {
    pause_for<Backend>(kMaxPause, pause);
    const Index now = cursor.load(arch::relaxed);
    pause_pays_ = (now - seen) / kStep >= kWorthAPause;
    return now;
  }

  std::uint8_t losses_ = 0;
  std::uint8_t losses_in_call_ = 0;
  bool pause_pays_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_CONTENTION_H_
