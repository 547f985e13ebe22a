// The algorithm for many producers, many consumers, or both, after Dmitry
// Vyukov's bounded queue.
//
// A side checks that the slot at its cursor is ready for it, claims it by
// moving the cursor, uses it, and hands it on through its stamp. Nothing is
// claimed that is not ready, so a timeout or a close has nothing to undo. A
// side with one handle moves its cursor with a plain store. Every other case is
// in cursor.h.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/stamped/cursor.h"
#include "acqrel/queue/internal/stamped/forcing.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/storage/elements.h"

namespace acqrel::internal {

using One = std::false_type;
using Many = std::true_type;

template <typename T>
inline constexpr bool kCopiesAsBytes =
    std::is_trivially_copyable_v<T> &&
    std::is_trivially_copy_constructible_v<T> &&
    std::is_trivially_assignable_v<T&, MoveOrCopy<T>>;

template <typename R, Phase Wanted>
class StampedSide : public StampedCursor<typename R::Storage, Wanted> {
  using Slot = typename R::Slot;
  using T = typename R::value_type;
  using Element = Elements<T, typename R::Backend>;
  using Base = StampedCursor<typename R::Storage, Wanted>;
  static constexpr bool kCompetes = Base::kTraits.competes;

 public:
  using Ring = R;
  using Base::Base;

  // A push is try_claim() and put(), and a pop is try_claim(), front() and
  // pop_front(). Each then looks for sleepers.

  template <typename Intent = NoIntent>
  bool try_claim(UpTo wanted, Intent intent = {}) noexcept {
    const Index position = this->window_.position;
    if (position == this->window_.stop || wanted.count != 1) [[unlikely]]
      return false;
    if constexpr (kCompetes) {
      // Another handle has been here, or a close has sealed the tail.
      if (this->cursor().load(arch::relaxed) != position) [[unlikely]]
        return false;
      if (this->has_returned()) [[unlikely]]
        return false;
    } else if constexpr (Wanted == kFree) {
      if (this->ring_.state().refuses_pushes()) [[unlikely]]
        return false;
    }
    if constexpr (Wanted == kFree)
      prefetch_slot<true>(&slot(position), sizeof(Slot));
    if (Ring::ready(slot(position).stamp, position, Wanted) != 0) [[unlikely]]
      return false;
    if (Index from = position; this->take(from, 1, intent)) [[likely]]
      return true;
    return false;
  }

  template <typename... Args>
  void put(Args&&... args) {
    if constexpr (!std::is_trivially_constructible_v<T, Args...>) note_slow();
    const Index position = this->window_.position;
    Slot& own = slot(position);
    Element::construct(own.item(), std::forward<Args>(args)...);
    hand_on(own, position, position + kFull);
  }

  MoveOrCopy<T> front() const noexcept {
    if constexpr (!std::is_trivially_copyable_v<T>) note_slow();
    return Element::moved(slot(this->window_.position).item());
  }

  void pop_front() noexcept {
    const Index position = this->window_.position;
    Slot& own = slot(position);
    Element::destroy(own.item());
    hand_on(own, position, position + this->ring_.lap() + kFree);
    if constexpr (Ring::kKind.items_can_return) this->ring_.settle();
  }

  T& lend() const noexcept {
    note_slow();
    return Element::lent(slot(this->window_.position).item());
  }

  // For a force_push. If it finds an item, that is at oldest() until put().
  template <typename Intent = NoIntent>
  Result<bool> claim_oldest(Intent intent = {}) noexcept {
    const Index position = this->window_.position;
    Result<bool> has_item =
        internal::claim_oldest(this->ring_, position, intent);
    if (has_item) this->window_.stop = position + kStep;
    return has_item;
  }
  T* oldest() const noexcept { return slot(this->window_.position).item(); }

  // The only consumer can leave an item in its slot between calls.
  std::span<const T> run(std::size_t count) const noexcept
    requires(Wanted == kFull && !kCompetes)
  {
    return {slot(this->window_.position).item(), count};
  }

  // Many slots at a time. They work on a copy, which can stay in registers.

  void copy_in(std::span<const T> items) noexcept
    requires kCopiesAsBytes<T>
  {
    StampedSide side = *this;
    for (const T& item : items) side.put(item);
    this->window_.position = side.position();
  }

  void copy_out(std::span<T> items) noexcept
    requires kCopiesAsBytes<T>
  {
    StampedSide side = *this;
    for (T& item : items) {
      item = side.front();
      side.pop_front();
    }
    this->window_.position = side.position();
  }

 private:
  Slot& slot(Index position) const noexcept {
    return this->ring_.template slot<Slot>(position);
  }

  void hand_on(Slot& own, Index position, Index stamp) noexcept {
    prefetch_ahead<true, Slot, kStep>(this->ring_.raw_slots(), position,
                                      this->window_.size());
    this->window_.position = position + kStep;
    Ring::publish(own.stamp, stamp);
    this->pass(position);
  }

  // The user's own code is about to run on the claimed slot.
  void note_slow() const noexcept {
    if constexpr (kCompetes)
      Overtaking<Wanted>::note(this->ring_, this->window_.position);
  }
};

template <typename T, bool ManyProducers, bool ManyConsumers>
inline constexpr StampedKind kStampedKind{
    .many_producers = ManyProducers,
    .many_consumers = ManyConsumers,
    .pushes_can_fail = ManyProducers && !std::is_trivially_copyable_v<T>,
    .items_can_return = ManyConsumers && kPopCanThrow<T>};

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing
    : public StampedStorage<
          B, kStampedKind<T, Producers::value, Consumers::value>> {
 public:
  using value_type = T;
  using Storage = typename StampedRing::StampedStorage;
  using Writer = StampedSide<StampedRing, kFree>;
  using Reader = StampedSide<StampedRing, kFull>;

  struct Slot {
    T* item() noexcept { return reinterpret_cast<T*>(bytes); }

    arch::Atomic<Index, B> stamp;
    alignas(T) std::byte bytes[sizeof(T)];
  };
  using Header = StampedHeader<B>;
  using Layout = RingLayout<Header, Slot>;
  using SegmentLayout = RingLayout<StampedCursors<B>, Slot>;

  StampedRing(std::byte* block, Shape shape)
      : StampedRing(*reinterpret_cast<Header*>(block),
                    Layout::slots(block, shape)) {}

  // One segment of an unbounded queue.
  StampedRing(std::byte* block, Shape shape, QueueState<B>& state,
              arch::Atomic<Index, B>& holes)
      : Storage(state, *reinterpret_cast<StampedCursors<B>*>(block), holes,
                SegmentLayout::slots(block, shape)) {}

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index position = 0; position != this->lap(); position += kStep) {
        Slot& each = this->template slot<Slot>(position);
        const Index stamp = each.stamp.load(arch::relaxed);
        // In a forked child, a pop of the parent's may have claimed it.
        const bool is_queued =
            stamp % kStep == kFull && distance(this->head(), stamp) > 0;
        if (is_queued || stamp % kStep == kReturned)
          Elements<T, B>::destroy(each.item());
      }
    }
  }

 private:
  StampedRing(Header& header, RawSlots slots)
      : Storage(header.state, header.cursors, header.cursors.holes, slots) {}
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_
