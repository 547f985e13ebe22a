// Fetching the lines of slots before they are used. Where a transfer between
// cores is slow, as between chiplets, this doubles the rate of a stream.
//
// A side fetches only lines that lie wholly within the `known` positions that
// it takes to be its own, since the other side may be at work on the rest.
// `Writes` is also true of a reader that changes its slots. Positions go up by
// `Step` for each slot.
//
// All is forced inline, or GCC drops a call that has no other effect.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_PREFETCH_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_PREFETCH_H_

#include <algorithm>
#include <cstddef>

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/storage/slots.h"

namespace acqrel::internal {

// In bytes. A core can wait for about this many lines at once.
inline constexpr std::size_t kPrefetchAtOnce = 1024;

// In bytes. Each line that a reader polls is one that the writer must win back.
[[ACQREL_LOCAL]] inline constexpr std::size_t kPrefetchInPoll = 256;

// A call fetches the slot that is this many calls ahead, which hides a slow
// transfer. From much further, the other core's own prefetcher takes it back.
inline constexpr std::size_t kCallsAhead = 16;

// In bytes. Calls on small items are so quick that they need a longer lead.
inline constexpr std::size_t kLeastAhead = 512;

template <bool Writes>
[[ACQREL_INLINE]] inline void prefetch(const std::byte* line) noexcept {
  if constexpr (Writes) {
    arch::prefetch_for_write(line);
  } else {
    arch::prefetch_for_read(line);
  }
}

template <bool Writes, std::size_t Step = 1>
[[ACQREL_INLINE]] inline void prefetch_all(
    const RawSlots& slots, Index from, std::size_t known,
    std::size_t most_bytes = ~std::size_t{0}) noexcept {
  const std::size_t ring = (slots.mask + Step) * slots.stride;
  std::size_t offset = (to_size(from) & slots.mask) * slots.stride;
  const std::size_t bytes =
      offset % arch::kCacheLine + std::min(known * slots.stride, most_bytes);
  for (std::size_t lines = bytes / arch::kCacheLine; lines != 0; --lines) {
    prefetch<Writes>(slots.first + offset);
    offset += arch::kCacheLine;
    if (offset >= ring) offset -= ring;
  }
}

// After a look: the first of the slots that it has found.
template <bool Writes, std::size_t Step = 1>
[[ACQREL_INLINE]] inline void prefetch_first(const RawSlots& slots, Index from,
                                             std::size_t known) noexcept {
  prefetch_all<Writes, Step>(slots, from, known, kPrefetchAtOnce);
}

// The slot that is next. A writer asks for it before it reads the stamp, so
// that the line crosses once and not twice. A reader asks as it polls, so that
// the further lines of a large slot come together with the stamp.
template <bool Writes>
[[ACQREL_INLINE]] inline void prefetch_slot(const void* slot,
                                            std::size_t bytes) noexcept {
  const auto* const first = static_cast<const std::byte*>(slot);
  const std::size_t last = std::min(bytes, kPrefetchInPoll) - 1;
  for (std::size_t offset = 0; offset < last; offset += arch::kCacheLine)
    prefetch<Writes>(first + offset);
  // Unless its size is a power of two, it may begin in the middle of a line.
  if ((bytes & (bytes - 1)) != 0) prefetch<Writes>(first + last);
}

template <typename Slot>
inline constexpr std::size_t kBytesAhead =
    std::clamp(kCallsAhead * sizeof(Slot), kLeastAhead, kPrefetchAtOnce);
template <typename Slot>
inline constexpr Index kSlotsAhead = (kBytesAhead<Slot> - 1) / sizeof(Slot) + 1;

// In a call that uses one slot: one slot further on.
template <bool Writes, typename Slot, std::size_t Step = 1>
[[ACQREL_INLINE]] inline void prefetch_ahead(const RawSlots& slots,
                                             Index position,
                                             std::size_t known) noexcept {
  constexpr Index kMargin = (arch::kCacheLine - 1) / sizeof(Slot);
  constexpr std::size_t kBytes = std::min(sizeof(Slot), kPrefetchAtOnce);
  if (known <= (kSlotsAhead<Slot> + kMargin) * Step) return;
  const std::byte* const slot = slots.as<std::byte, sizeof(Slot) / Step>(
      position + kSlotsAhead<Slot> * Step);
  for (std::size_t offset = 0; offset < kBytes; offset += arch::kCacheLine)
    prefetch<Writes>(slot + offset);
}

// In a call that uses `count` slots: as many further on.
template <bool Writes, typename Slot>
[[ACQREL_INLINE]] inline void prefetch_ahead(const RawSlots& slots,
                                             Index position, std::size_t known,
                                             std::size_t count) noexcept {
  if (count == 1) return prefetch_ahead<Writes, Slot>(slots, position, known);
  const Index least =
      kSlotsAhead<Slot>;  // A copy, so that it needs no address.
  const Index ahead = std::max<Index>(least, count);
  if (known >= ahead && known - ahead >= count)
    prefetch_first<Writes>({slots.first, slots.mask, sizeof(Slot)},
                           position + ahead, count);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_PREFETCH_H_
