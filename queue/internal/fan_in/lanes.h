// The storage of FanInQueue: a header, the consumer's list of lanes, and the
// lanes, each of which is an SPSC ring.

#ifndef ACQREL_QUEUE_INTERNAL_FAN_IN_LANES_H_
#define ACQREL_QUEUE_INTERNAL_FAN_IN_LANES_H_

#include <cstddef>
#include <cstdint>
#include <new>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/fan_in/lane_flags.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

template <typename Backend>
struct FanInHeader {
  QueueState<Backend> state;
  // A bit for each lane that is to be polled again. Lanes 64 apart share one.
  alignas(arch::kPadding) arch::Atomic<std::uint64_t, Backend> news = 0;
  alignas(arch::kPadding) std::uint32_t last_served = 0;  // The consumer's.
};

template <typename Backend>
struct LaneHeader {
  QueueState<Backend> state;  // Only for its producer to sleep on.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kCacheLine) LaneFlags<Backend> flags;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  // The consumer's own.
  std::uint8_t is_polled = 0;
  std::uint8_t was_ready = 0;  // Since the last search for idle lanes.
};

// On the heap, where a lane is made only when it is first taken.
template <typename Backend>
struct LaneEntry {
  // Where GCC inlines this, the instruction rules cannot trace the load.
  [[gnu::noinline]] LaneHeader<Backend>* published() const noexcept {
    // Pairs with HeapLanes::take(): the lane has been set up.
    return lane.load(arch::acquire);
  }

  arch::Atomic<LaneHeader<Backend>*, Backend> lane;
  arch::Atomic<bool, Backend> is_taken;
};

// A shape's `subscribers` are the lanes.
template <typename T, typename Backend>
struct FanInLayout : RingLayout<LaneHeader<Backend>, T> {
  using Lane = typename FanInLayout::RingLayout;

  static constexpr const char* problem_with(Shape request) {
    if (request.subscribers == 0 || request.subscribers > kMaxSubscribers)
      return "acqrel: max_producers must be from 1 to 65536";
    return Lane::problem_with(request, request.subscribers * sizeof(T));
  }

  static constexpr std::size_t lanes_offset(Shape shape) {
    return round_up(sizeof(FanInHeader<Backend>) +
                        shape.subscribers * sizeof(std::uint32_t),
                    Lane::kAlignment);
  }
  static constexpr std::size_t lane_bytes(Shape shape) {
    return round_up(Lane::bytes({shape.capacity}), Lane::kAlignment);
  }
  static constexpr std::size_t bytes(Shape shape) {
    return lanes_offset(shape) + shape.subscribers * lane_bytes(shape);
  }
};

// Where the lanes are. If `lane_bytes` is 0, `first` is an array of entries.
struct LanePlaces {
  std::byte* first;
  std::size_t count;
  std::size_t lane_bytes;
  std::size_t slots_offset;  // Within a lane.
};

// A view of the queue, in which one lane at a time serves as the SPSC ring.
template <typename B>
class Lanes {
 public:
  using Backend = B;
  using Lane = LaneHeader<B>;

  Lanes(std::byte* block, LanePlaces places, std::size_t capacity,
        std::size_t slot_bytes)
      : slots_{nullptr, capacity - 1, slot_bytes},
        queue_(reinterpret_cast<FanInHeader<B>*>(block)),
        room_(&queue_->state),
        places_(places) {}

  void create(Index start, Scope scope) {
    ::new (queue_) FanInHeader<B>{QueueState<B>(scope)};
    for (std::size_t id = 0; id < count(); ++id) {
      if (places_.lane_bytes == 0) {
        ::new (&entry(id)) LaneEntry<B>;
      } else {
        create_lane(find(id), start, scope);
      }
    }
  }
  static Lane* create_lane(void* place, Index start, Scope scope) {
    return ::new (place) Lane{QueueState<B>(scope), start, {}, start};
  }

  // The whole queue.

  FanInHeader<B>& queue() const noexcept { return *queue_; }
  std::uint32_t* list() const noexcept {
    return reinterpret_cast<std::uint32_t*>(queue_ + 1);
  }
  std::size_t count() const noexcept { return places_.count; }
  std::size_t capacity() const noexcept { return slots_.mask + 1; }

  LaneEntry<B>& entry(std::size_t id) const noexcept {
    return reinterpret_cast<LaneEntry<B>*>(places_.first)[id];
  }
  // Null if it has never been taken.
  Lane* find(std::size_t id) const noexcept {
    if (places_.lane_bytes == 0) return entry(id).published();
    return reinterpret_cast<Lane*>(places_.first + id * places_.lane_bytes);
  }
  void for_each(auto visit) const noexcept {
    for (std::size_t id = 0; id < count(); ++id) {
      if (Lane* const lane = find(id)) visit(*lane);
    }
  }

  std::size_t size_of(const Lane& lane) const noexcept {
    const Index head = lane.head.load(arch::relaxed);
    return clamped_distance(head, lane.tail.load(arch::relaxed), capacity());
  }
  std::size_t size() const noexcept {
    std::size_t sum = 0;
    for_each([&](const Lane& lane) { sum += size_of(lane); });
    return sum;
  }
  Index tail() const noexcept {
    Index sum = 0;
    for_each([&](const Lane& lane) { sum += lane.tail.load(arch::relaxed); });
    return sum;
  }

  void close() const noexcept {
    queue_->state.close();
    wake_producers();
  }
  void wake_producers() const noexcept {
    for_each([](Lane& lane) { lane.state.not_full().notify_all(); });
  }

  // One lane.

  void select(Lane& lane) noexcept {
    lane_ = &lane;
    room_ = &lane.state;
    slots_.first = reinterpret_cast<std::byte*>(&lane) + places_.slots_offset;
  }
  Lane& header() const noexcept { return *lane_; }
  const RawSlots& raw_slots() const noexcept { return slots_; }

  // It is its own QueueState. Each producer sleeps on its own lane, so that a
  // pop wakes only the one that it has made room for.

  const Lanes& state() const noexcept { return *this; }
  EventCount<B> not_empty() const noexcept { return queue_->state.not_empty(); }
  EventCount<B> not_full() const noexcept { return room_->not_full(); }
  bool is_closed() const noexcept { return queue_->state.is_closed(); }
  bool refuses_pushes() const noexcept {
    return queue_->state.refuses_pushes();
  }
  void finish_closing() const noexcept { queue_->state.finish_closing(); }

 private:
  RawSlots slots_;
  Lane* lane_ = nullptr;
  FanInHeader<B>* queue_;
  QueueState<B>* room_;  // The lane's, once one is selected.
  LanePlaces places_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FAN_IN_LANES_H_
