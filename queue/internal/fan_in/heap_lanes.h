// FanInQueue's lanes on the heap, where each is allocated when it is first
// taken, and the right of a producer to one of them.

#ifndef ACQREL_QUEUE_INTERNAL_FAN_IN_HEAP_LANES_H_
#define ACQREL_QUEUE_INTERNAL_FAN_IN_HEAP_LANES_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/fan_in/ring.h"
#include "acqrel/queue/internal/handles/lifetime.h"
#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

template <typename Ring>
class HeapLanes {
  using B = typename Ring::Backend;
  using Layout = typename Ring::Layout;

  struct Leave {
    void operator()(LaneEntry<B>* entry) const noexcept {
      if (auto* const lane = entry->lane.load(arch::relaxed))
        lane->flags.end_quiet();
      // Hands the lane on. Pairs with try_take().
      entry->is_taken.store(false, arch::release);
    }

    typename HandleCount<B>::Lease counted;  // It ends after the lane is free.
  };

 public:
  // It is false once it has been moved from.
  using Lease = std::unique_ptr<LaneEntry<B>, Leave>;

  HeapLanes(Shape request, StartAt start, MemoryResource* memory)
      : shape_(checked_shape<Layout>(request)),
        start_(start.index),
        memory_(memory),
        block_(allocate_block<Layout::kAlignment>(
            Layout::lanes_offset(shape_) +
                shape_.subscribers * sizeof(LaneEntry<B>),
            memory)),
        ring_(block_.get(), shape_, /*holds_lanes=*/false) {
    ring_.create(start_, Scope::process);
  }
  HeapLanes(const HeapLanes&) = delete;
  HeapLanes& operator=(const HeapLanes&) = delete;

  ~HeapLanes() {
    ring_.for_each([this](LaneHeader<B>& lane) {
      std::destroy_at(&lane.state);
      if (block_ == nullptr) return;
      arch::internal::deallocate(&lane, Layout::lane_bytes(shape_),
                                 Layout::kAlignment, memory_);
    });
    std::destroy_at(&ring_.queue().state);
  }

  const Ring& ring() const noexcept { return ring_; }
  void keep_memory() noexcept { keep_for_ever(block_.release()); }

  // The lowest lane that is free, and its number.
  std::pair<Lease, std::size_t> take(HandleCount<B>& producers) {
    Leave leave{producers.take(
        static_cast<std::uint32_t>(ring_.count()),
        "acqrel: this queue already has max_producers producers")};
    const std::size_t id = take_lowest_free<B>(
        ring_.count(),
        [this](std::size_t each) { return try_take(ring_.entry(each)); });
    Lease lease(&ring_.entry(id), std::move(leave));
    if (lease->lane.load(arch::relaxed) == nullptr) {
      void* const place = allocate_block<Layout::kAlignment>(
                              Layout::lane_bytes(shape_), memory_)
                              .release();
      // Publishes the lane. Pairs with published().
      lease->lane.store(Ring::create_lane(place, start_, Scope::process),
                        arch::release);
    }
    return {std::move(lease), id};
  }

 private:
  static bool try_take(LaneEntry<B>& entry) noexcept {
    // Pairs with Leave: the new handle carries on where the last one stopped.
    return !entry.is_taken.load(arch::relaxed) &&
           !entry.is_taken.exchange(true, arch::acquire);
  }

  Shape shape_;
  Index start_;
  MemoryResource* memory_;
  Block<Layout::kAlignment> block_;
  Ring ring_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FAN_IN_HEAP_LANES_H_
