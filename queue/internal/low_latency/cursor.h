// The slow path of LowLatencyQueue: how a side finds more slots. It never
// pauses, since the writer leaves the line that the reader is watching.

#ifndef ACQREL_QUEUE_INTERNAL_LOW_LATENCY_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_LOW_LATENCY_CURSOR_H_

#include <algorithm>
#include <concepts>
#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/low_latency/storage.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Storage, bool Writes>
class LineCursor : public SideDefaults {
 public:
  using Cursor = LineCursor;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.writes = Writes,
                                                       .lends_one = true};

  explicit LineCursor(const Storage& ring)
      : ring_(ring), window_(Writes ? ring.tail() : ring.head()) {}

  const Storage& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    while (!window_.covers(wanted.count)) {
      const Index limit = look();
      // A stamp from an earlier lap lies behind the position.
      if (!Writes && distance(window_.stop, limit) < 0) break;
      if (limit - position() > ring_.capacity()) return Status::damaged;
      if (distance(window_.stop, limit) <= 0) break;
      window_.stop = limit;
    }
    if (window_.size() == 0) return Writes ? Status::full : Status::empty;
    return std::min(wanted.count, window_.size());
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  [[ACQREL_INLINE]] void prefetch_next() const noexcept {
    if constexpr (!Writes)
      prefetch_slot<false>(&ring_.stamp(position()), ring_.lines().stride);
  }

  // Takes over all that the slow path has changed in a copy.
  void adopt(const std::same_as<LineCursor> auto& copy) noexcept {
    window_.stop = copy.window_.stop;
  }

 protected:
  Storage ring_;
  Window window_;

 private:
  Index look() const noexcept {
    if constexpr (Writes) {
      // Pairs with the reader's pop_front(): it has finished with these slots.
      return ring_.header().head.load(arch::acquire) + ring_.capacity();
    } else {
      return Storage::published(ring_.stamp(window_.stop));
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOW_LATENCY_CURSOR_H_
