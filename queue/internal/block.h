// Sizing and owning the one allocation that holds a ring.

#ifndef ACQREL_QUEUE_INTERNAL_BLOCK_H_
#define ACQREL_QUEUE_INTERNAL_BLOCK_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>

#include "acqrel/arch/cpu.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

// A ring is a `Header` followed by a power-of-two number of `Slot`s.
template <typename Header, typename Slot>
struct RingLayout {
  static constexpr std::size_t kAlignment =
      std::max(arch::kPadding, alignof(Slot));
  static constexpr std::size_t kSlotsOffset =
      (sizeof(Header) + kAlignment - 1) / kAlignment * kAlignment;
  static constexpr std::size_t kMaxCapacity = std::bit_floor(
      (std::size_t{std::numeric_limits<std::ptrdiff_t>::max()} / 2) /
      sizeof(Slot));

  static std::size_t capacity_for(std::size_t request) {
    require(request != 0, "acqrel: capacity must be at least 1");
    require(request <= kMaxCapacity,
            "acqrel: capacity is too large: its size in bytes would overflow");
    return std::bit_ceil(request);
  }

  static constexpr std::size_t bytes(std::size_t capacity) {
    return kSlotsOffset + capacity * sizeof(Slot);
  }

  static Header* header(std::byte* block) {
    return reinterpret_cast<Header*>(block);
  }
  static Slot* slots(std::byte* block) {
    return reinterpret_cast<Slot*>(block + kSlotsOffset);
  }
};

template <std::size_t Alignment>
struct FreeBlock {
  void operator()(std::byte* block) const noexcept {
    ::operator delete(block, std::align_val_t{Alignment});
  }
};

template <std::size_t Alignment>
using Block = std::unique_ptr<std::byte, FreeBlock<Alignment>>;

template <std::size_t Alignment>
Block<Alignment> allocate_block(std::size_t bytes) {
  return Block<Alignment>(static_cast<std::byte*>(
      ::operator new(bytes, std::align_val_t{Alignment})));
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BLOCK_H_
