// The algorithm for many producers, many consumers, or both, after Dmitry
// Vyukov's bounded queue.
//
// A side checks that the slots at its cursor are ready for it, claims them by
// moving the cursor, uses them, and hands each on through its stamp. Nothing is
// claimed that is not ready, so a timeout or a close has nothing to undo. A
// side with one handle moves its cursor with a plain store.

#ifndef ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_
#define ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/stamped/cursor.h"
#include "acqrel/queue/internal/stamped/rollback.h"
#include "acqrel/queue/internal/stamped/storage.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

using One = std::false_type;
using Many = std::true_type;

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing : public StampedStorage<T, B> {
  using Element = Elements<T, B>;

 public:
  using value_type = T;
  using Backend = B;
  using StampedRing::StampedStorage::StampedStorage;
  class Writer;
  class Reader;

  static constexpr bool kItemsCanReturn = Consumers::value && kPopCanThrow<T>;

  void create(Index start, Scope scope) {
    ::new (&this->state())
        QueueState<B>(scope, Consumers::value ? Wakes::one : Wakes::all,
                      Producers::value ? Wakes::one : Wakes::all);
    create_slots(start * kStep);
  }

  void create_slots(Index first) {
    ::new (&this->cursors())
        StampedCursors<B>{first, first, 0, 0, first, {first, first}};
    for (Index position = first; position != first + this->lap();
         position += kStep)
      ::new (&this->stamp(position)) arch::Atomic<Index, B>(position + kFree);
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index position = 0; position != this->lap(); position += kStep) {
        const Index phase = this->stamp(position).load(arch::relaxed) % kStep;
        if (phase == kFull || phase == kReturned)
          Element::destroy(this->slot(position)->item());
      }
    }
  }

  // After this no claim can succeed. Returns the final tail.
  Index seal() const noexcept {
    return this->cursors().tail.fetch_or(kSealed, arch::relaxed) & ~kSealed;
  }

  void close() const noexcept {
    if constexpr (Producers::value) seal();
    this->state().close();
  }

  // The head, as if holes had been passed and returned items never claimed.
  Index net_head() const noexcept {
    return this->head() +
           kStep * (this->holes().load(arch::relaxed) -
                    this->cursors().returned.load(arch::relaxed));
  }

  std::size_t size() const noexcept {
    const Index from = net_head();
    return static_cast<std::size_t>(
        clamped_distance(from, this->tail(), this->capacity() * kStep) / kStep);
  }
};

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing<T, B, Producers, Consumers>::Writer
    : public StampedCursor<StampedRing, kFree, Producers::value> {
 public:
  static constexpr SideTraits kTraits{.writes = true,
                                      .competes = Producers::value,
                                      .can_be_busy = true,
                                      .probes = true};
  using Writer::StampedCursor::StampedCursor;

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    if constexpr (Producers::value &&
                  !std::is_trivially_constructible_v<T, Args...>)
      Overtaking<kFree>::note(this->ring(), this->position());
    this->hand_on([&](T* item) ACQREL_INLINE_LAMBDA {
      Element::construct(item, std::forward<Args>(args)...);
    });
  }

  // Whether the slot's last user has claimed it and not finished, or the last
  // push could still throw and give its slot back.
  [[ACQREL_INLINE]] bool is_busy() const noexcept {
    const StampedRing& ring = this->ring();
    const Index last_lap = this->position() - ring.lap();
    const Index newest = this->position() - kStep;
    return ring.stamp(last_lap).load(arch::relaxed) != last_lap + kFull ||
           (Consumers::value &&
            Overtaking<kFull>::is_possible(ring, last_lap) &&
            distance(last_lap, ring.head()) > 0) ||
           (Producers::value && !std::is_trivially_copyable_v<T> &&
            ring.stamp(newest).load(arch::relaxed) == newest + kFree);
  }
};

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing<T, B, Producers, Consumers>::Reader
    : public StampedCursor<StampedRing, kFull, Consumers::value> {
 public:
  static constexpr SideTraits kTraits{.competes = Consumers::value,
                                      .can_be_busy = true,
                                      .has_followers = kItemsCanReturn,
                                      .probes = true};
  using Reader::StampedCursor::StampedCursor;

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted,
                                              auto intent) noexcept {
    if (has_returned()) [[unlikely]] {
      const auto position = take_back(this->ring());
      if (!position) return Status::busy;
      this->move_to(*position);
      return std::size_t{1};
    }
    return Reader::StampedCursor::claim(wanted, intent);
  }

  Result<std::size_t> probe(auto intent) noexcept {
    return has_returned() ? std::size_t{0}
                          : Reader::StampedCursor::probe(intent);
  }

  [[ACQREL_INLINE]] MoveOrCopy<T> front() const noexcept {
    if constexpr (Consumers::value && !std::is_trivially_copyable_v<T>)
      Overtaking<kFull>::note(this->ring(), this->position());
    return Element::moved(this->item());
  }

  [[ACQREL_INLINE]] T& lend() const noexcept {
    if constexpr (Consumers::value)
      Overtaking<kFull>::note(this->ring(), this->position());
    return Element::lent(this->item());
  }

  [[ACQREL_INLINE]] void pop_front() noexcept {
    this->hand_on([](T* item) { Element::destroy(item); });
    if constexpr (kItemsCanReturn) this->ring().settle();
  }

  // Other consumers may be waiting to see whether the item comes back.
  void notify() const noexcept
    requires kItemsCanReturn
  {
    this->ring().state().not_empty().notify();
  }

  // Whether a producer has claimed the slot and not finished, or a consumer may
  // yet put an item back. An answer that `is_final` must count every claim.
  [[ACQREL_INLINE]] bool is_busy(bool is_final = false) const noexcept {
    return (Producers::value &&
            (Overtaking<kFree>::is_possible(this->ring(), this->position()) ||
             this->ring().state().refuses_pushes() || is_final) &&
            distance(this->position(), this->ring().tail()) > 0) ||
           (kItemsCanReturn && !this->ring().is_settled(this->position()));
  }

 private:
  [[ACQREL_INLINE]] bool has_returned() const noexcept {
    return kItemsCanReturn &&
           this->ring().cursors().returned.load(arch::relaxed) != 0;
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_
