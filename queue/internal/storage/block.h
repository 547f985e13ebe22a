// Sizing, owning and viewing the one allocation that holds a ring.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_BLOCK_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_BLOCK_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <utility>

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/internal/host_memory.h"
#include "acqrel/arch/internal/memory_resource.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

// What a ring is asked to hold.
struct Shape {
  std::size_t capacity = 0;
  std::size_t subscribers = 0;
};

inline constexpr std::size_t kMaxSubscribers = 65536;

constexpr std::size_t round_up(std::size_t size, std::size_t step) {
  return (size + step - 1) / step * step;
}

// A ring is a `Header`, a line for each subscriber if it has any, and a
// power-of-two number of `Slot`s.
template <typename Header, typename Slot, std::size_t MinCapacity = 1>
struct RingLayout {
  static constexpr std::size_t kAlignment =
      std::max(arch::kPadding, alignof(Slot));
  static constexpr std::size_t kSlotBytes = sizeof(Slot);

  // Why no ring can have this shape, or null.
  static constexpr const char* problem_with(
      Shape request, std::size_t bytes_each = kSlotBytes) {
    constexpr std::size_t kMaxBytes =
        std::numeric_limits<std::ptrdiff_t>::max() / 2;
    if (request.capacity == 0) return "acqrel: capacity must be at least 1";
    if (request.capacity > std::bit_floor(kMaxBytes / bytes_each)) {
      return "acqrel: capacity is too large: its size in bytes would overflow";
    }
    return nullptr;
  }

  static constexpr Shape rounded(Shape request) {
    return {std::bit_ceil(std::max(request.capacity, MinCapacity)),
            request.subscribers};
  }

  static constexpr std::size_t slots_offset(Shape shape) {
    return round_up(sizeof(Header) + shape.subscribers * arch::kPadding,
                    kAlignment);
  }
  static constexpr std::size_t bytes(Shape shape) {
    return slots_offset(shape) + shape.capacity * sizeof(Slot);
  }
  static RawSlots slots(std::byte* block, Shape shape) {
    return {block + slots_offset(shape), shape.capacity - 1, sizeof(Slot)};
  }
};

// `Layout`, and then an array with `PerSlot` words for each slot.
template <typename Layout, typename Word, std::size_t PerSlot>
struct WithWords : Layout {
  static constexpr const char* problem_with(Shape request) {
    return Layout::problem_with(request,
                                Layout::kSlotBytes + PerSlot * sizeof(Word));
  }
  static constexpr std::size_t bytes(Shape shape) {
    return words_offset(shape) + shape.capacity * PerSlot * sizeof(Word);
  }
  static Word* words(std::byte* block, Shape shape) {
    return reinterpret_cast<Word*>(block + words_offset(shape));
  }

 private:
  static constexpr std::size_t words_offset(Shape shape) {
    return round_up(Layout::bytes(shape), arch::kPadding);
  }
};

// What a ring's slow paths see of it, which does not depend on the type of its
// slots. The block itself holds no pointers.
template <typename H>
class RingCore {
 public:
  using Header = H;

  RingCore(std::byte* block, RawSlots slots, Shape /*shape*/)
      : header_(reinterpret_cast<H*>(block)), slots_(slots) {}

  H& header() const noexcept { return *header_; }
  auto& state() const noexcept { return header_->state; }
  void close() const noexcept { state().close(); }
  const RawSlots& raw_slots() const noexcept { return slots_; }
  std::size_t capacity() const noexcept { return slots_.mask + 1; }

 private:
  H* header_;
  RawSlots slots_;
};

// The base of every ring.
template <typename H, typename Slot, std::size_t MinCapacity = 1,
          typename Core = RingCore<H>>
class RingView : public Core {
 public:
  using Layout = RingLayout<H, Slot, MinCapacity>;

  RingView(std::byte* block, Shape shape)
      : Core(block, Layout::slots(block, shape), shape) {}

  Slots<Slot> slots() const noexcept {
    return {reinterpret_cast<Slot*>(this->raw_slots().first), this->capacity()};
  }
};

// The shape to build for a request. A bad request is a usage error.
template <typename Layout>
Shape checked_shape(Shape request) {
  const char* const problem = Layout::problem_with(request);
  require(problem == nullptr, problem);
  return Layout::rounded(request);
}

using arch::internal::MemoryResource;

inline MemoryResource* checked_memory(MemoryResource* memory) {
  require(memory != nullptr, "acqrel: the memory resource is null");
  return memory;
}

template <std::size_t Alignment>
struct FreeBlock {
  void operator()(std::byte* block) const noexcept {
    arch::internal::deallocate(block, bytes, Alignment, memory);
  }

  std::size_t bytes;
  MemoryResource* memory;
};

template <std::size_t Alignment>
using Block = std::unique_ptr<std::byte, FreeBlock<Alignment>>;

template <std::size_t Alignment>
Block<Alignment> allocate_block(std::size_t bytes,
                                MemoryResource* memory = nullptr) {
  // A resource of the user's may be backed by a file.
  if (memory == nullptr && arch::internal::exceeds_host_memory(bytes))
    out_of_memory();
  return {static_cast<std::byte*>(
              arch::internal::allocate(bytes, Alignment, memory)),
          {bytes, memory}};
}

// std::make_shared() has a tag that would keep a plug-in from being unloaded.
template <typename T, typename... Args>
std::shared_ptr<T> new_shared(Args&&... args) {
  return std::make_unique<T>(std::forward<Args>(args)...);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_BLOCK_H_
