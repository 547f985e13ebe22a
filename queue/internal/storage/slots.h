// A view of a power-of-two array, addressed by indices that only ever grow.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/internal/inline.h"

namespace acqrel::internal {

// Indices may wrap, so only their differences are ever compared.
using Index = std::uint64_t;

constexpr std::int64_t distance(Index from, Index to) {
  return static_cast<std::int64_t>(to - from);
}

constexpr Index latest(Index a, Index b) { return distance(a, b) > 0 ? b : a; }

// `to - from`, held to 0..most. The two may have been read at different times.
constexpr std::size_t clamped_distance(Index from, Index to, std::size_t most) {
  const std::int64_t apart = distance(from, to);
  return apart < 0 ? 0
                   : static_cast<std::size_t>(std::min<Index>(to - from, most));
}

// Lets a test begin just below the point where indices wrap.
struct StartAt {
  Index index = 0;
};

template <typename Slot>
class Slots {
 public:
  // Far enough ahead to hide a transfer between cores.
  static constexpr std::size_t kPrefetchDistance =
      std::max<std::size_t>(2048 / sizeof(Slot), 1);

  // Small slots share a line, which needs fetching only once.
  static constexpr std::size_t kPerLine =
      std::bit_floor(std::max<std::size_t>(arch::kCacheLine / sizeof(Slot), 1));

  Slots(Slot* first, std::size_t capacity)
      : first_(first), mask_(capacity - 1) {}

  std::size_t capacity() const noexcept { return mask_ + 1; }
  Slot* at(Index index) const noexcept { return first_ + (index & mask_); }

  // Up to `count` slots from `index`, stopping at the end of the array.
  std::span<Slot> run(Index index, std::size_t count) const noexcept {
    const auto offset = static_cast<std::size_t>(index & mask_);
    return {at(index), std::min(count, capacity() - offset)};
  }

  // The lines of `count` slots from `index`, or of the first 2 KB of them.
  template <bool Write>
  [[ACQREL_INLINE]] void prefetch(Index index,
                                  std::size_t count = 1) const noexcept {
    const std::size_t bytes = std::min<std::size_t>(count * sizeof(Slot), 2048);
    const auto* const first = reinterpret_cast<const std::byte*>(at(index));
    for (std::size_t offset = 0; offset < bytes; offset += arch::kCacheLine) {
      Write ? arch::prefetch_for_write(first + offset)
            : arch::prefetch_for_read(first + offset);
    }
  }

  // For a side at `index` that knows `known` slots to be its own. The other
  // side's hardware prefetcher takes lines back, so a writer asks for each
  // again when it is near.
  template <bool Write>
  [[ACQREL_INLINE]] void prefetch_ahead(Index index,
                                        std::int64_t known) const noexcept {
    constexpr std::size_t kNear = std::max<std::size_t>(256 / sizeof(Slot), 1);
    if (index % kPerLine != 0) return;
    if (known > std::int64_t{kPrefetchDistance})
      prefetch<Write>(index + kPrefetchDistance);
    if (Write && known > std::int64_t{kNear}) prefetch<Write>(index + kNear);
  }

  // The lines of up to 2 KB of slots, round the end of the array if need be.
  template <bool Write>
  [[ACQREL_INLINE]] void prefetch_all(Index index,
                                      std::size_t count) const noexcept {
    const Index end = index + std::min(count, kPrefetchDistance);
    for (; distance(index + kPerLine, end) >= 0; index += kPerLine)
      prefetch<Write>(index);
  }

 private:
  Slot* first_;
  std::size_t mask_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_
