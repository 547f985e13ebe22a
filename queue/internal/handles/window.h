// The slots that lie ahead of one side. All of this is private to its handle.
//
// The fast path runs from `position` to `stop`, where something else is due: a
// look at the other side, a checkpoint, or the check that the handle has not
// been moved from. So one comparison stands for all of them.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_WINDOW_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_WINDOW_H_

#include <algorithm>
#include <cstddef>

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::internal {

struct Window {
  explicit Window(Index start)
      : position(start), stop(start), began(start - kFullStreak) {}

  std::size_t size() const noexcept { return to_size(stop - position); }
  bool covers(std::size_t count) const noexcept { return size() >= count; }
  void forget() noexcept { stop = position; }

  // As size(), but also for a side that has passed its stop.
  std::size_t known() const noexcept {
    return clamped_distance(position, stop, ~std::size_t{0});
  }

  // How far the side has come since it was last idle.
  std::size_t streak() const noexcept {
    return clamped_distance(began, position, ~std::size_t{0});
  }

  // To where other handles have brought the side's cursor.
  void move_to(Index cursor) noexcept {
    position = cursor;
    stop = latest(stop, cursor);
  }

  // After a slot was not ready. The next call does not try it twice.
  void miss() noexcept {
    stop = position;
    found = 0;
    const std::size_t longest = std::min(streak(), kFullStreak);
    began = position - longest * (kMissesToFade - 1) / kMissesToFade;
  }
  void end_streak() noexcept { began = position; }

  // After a look.
  void extend(Index limit) noexcept {
    stop = latest(position, limit);
    found = known();
    if (found == 0) miss();
  }

  Index position;
  Index stop;
  std::size_t found = 0;  // How many slots the last look found, for pacing.
  Index began;            // Where the streak did.

 private:
  // Each look that finds nothing takes one part in this many off the streak. A
  // stream makes far fewer between its items, and a few idle microseconds more.
  static constexpr std::size_t kMissesToFade = 128;
  // In positions. It earns the longest pause, and a new side begins with it.
  [[ACQREL_LOCAL]] static constexpr std::size_t kFullStreak = 2048;
};

// A side that learns of each slot from its stamp looks at the other side only
// for pacing. It does so after this many calls in a row have found their slots
// ready, so a lone item costs only the line that it is in.
inline constexpr std::size_t kCallsBeforeLook = 4;

// The pacing of such a side, for which look() finds only a hint. Returns
// whether it has looked, and found a stream.
bool pace_by_hint(Window& window, std::size_t per_call, auto look) noexcept {
  if (window.known() != 0) return false;
  if (window.found != 0) {
    look();
    if (window.found >= 2 * per_call) return true;
  }
  window.stop = window.position + kCallsBeforeLook * per_call;
  window.found = per_call;
  return false;
}

// The same, where a look is a pause and then a reading of `limit()`.
template <typename Backend>
bool pace_by_hint(Window& window, std::size_t capacity, std::size_t per_call,
                  Pause pause, auto limit) noexcept {
  return pace_by_hint(window, per_call, [&] {
    pace<Backend>({capacity, window.found, per_call}, pause);
    window.extend(limit());
  });
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_WINDOW_H_
