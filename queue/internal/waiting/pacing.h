// Keeps a side that has caught up with a fast stream off the shared lines.
//
// Each look at the other side's progress takes away a line that it is writing.
// So a blocking call pauses before it looks again, in proportion to how many
// such calls the last look could serve. If items come faster than the pause per
// item, batches grow up to the bound. If they come more slowly, batches shrink
// to one, which earns no pause: a light stream and a lone message are not
// delayed.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_

#include <algorithm>
#include <cstddef>

#include "acqrel/arch/cpu.h"

namespace acqrel::internal {

template <std::size_t ItemSize>
void pause_after(std::size_t batch, std::size_t per_call,
                 std::size_t capacity) noexcept {
  constexpr std::size_t kSpinsPerCall =
      4 + std::min<std::size_t>(ItemSize / 32, 16);
  constexpr std::size_t kMaxSpins = 128;
  // A pause must not give the other side time to run out of ring.
  if (batch <= per_call || batch > capacity / 4) return;
  const std::size_t spins =
      std::min({(batch / per_call - 1) * kSpinsPerCall, kMaxSpins,
                capacity * kSpinsPerCall / 64});
  for (std::size_t spin = 0; spin < spins; ++spin) arch::cpu_relax();
}

// After losing a race for a cursor: lets the winner keep the line for a while.
class Backoff {
 public:
  void pause() noexcept {
    for (unsigned spin = 0; spin < spins_; ++spin) arch::cpu_relax();
    spins_ = std::min(2 * spins_, kMost);
  }

 private:
  static constexpr unsigned kMost = 256;
  unsigned spins_ = 16;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_PACING_H_
