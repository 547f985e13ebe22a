// A view of a power-of-two array, addressed by indices that only ever grow.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

namespace acqrel::internal {

// Indices may wrap, so only their differences are ever compared.
using Index = std::uint64_t;

// A static_cast that only some targets need, and that -Wuseless-cast accepts.
template <typename From>
constexpr std::size_t to_size(From number) {
  return static_cast<std::size_t>(number);
}

constexpr std::int64_t distance(Index from, Index to) {
  return static_cast<std::int64_t>(to - from);
}

constexpr Index latest(Index a, Index b) { return distance(a, b) > 0 ? b : a; }

// `to - from`, held to 0..most. The two may have been read at different times.
constexpr std::size_t clamped_distance(Index from, Index to, std::size_t most) {
  const std::int64_t apart = distance(from, to);
  return apart < 0 ? 0 : to_size(std::min<Index>(to - from, most));
}

// Lets a test begin just below the point where indices wrap.
struct StartAt {
  Index index = 0;
};

template <typename Slot>
class Slots {
 public:
  Slots(Slot* first, std::size_t capacity)
      : first_(first), mask_(capacity - 1) {}

  std::size_t capacity() const noexcept { return mask_ + 1; }
  Slot* at(Index index) const noexcept { return first_ + (index & mask_); }

  // Up to `count` slots from `index`, stopping at the end of the array.
  std::span<Slot> run(Index index, std::size_t count) const noexcept {
    const auto offset = to_size(index & mask_);
    return {at(index), std::min(count, capacity() - offset)};
  }

 private:
  Slot* first_;
  std::size_t mask_;
};

// The same array, for code that is compiled once for all types of slot.
struct RawSlots {
  std::byte* at(Index index) const noexcept {
    return first + (index & mask) * stride;
  }

  // The same, where the stride is known and so costs nothing.
  template <typename Slot, std::size_t Stride = sizeof(Slot)>
  Slot* as(Index index) const noexcept {
    return reinterpret_cast<Slot*>(first + (index & mask) * Stride);
  }

  std::byte* first;
  std::size_t mask;
  std::size_t stride;  // The bytes from one index to the next.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_SLOTS_H_
