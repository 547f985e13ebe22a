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
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/stamped_cursor.h"
#include "acqrel/queue/internal/stamped_mishaps.h"
#include "acqrel/queue/internal/stamped_slots.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

using One = std::false_type;
using Many = std::true_type;

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing : public StampedSlots<T, B> {
 public:
  using value_type = T;
  using Backend = B;
  using StampedRing::StampedSlots::StampedSlots;
  class Writer;
  class Reader;

  // Whether a consumer may have to put an item back.
  static constexpr bool kTakingCanFail =
      Consumers::value && !(std::is_nothrow_move_constructible_v<T> &&
                            (std::is_nothrow_move_assignable_v<T> ||
                             !std::is_move_assignable_v<T>));

  void create(Index start, Scope scope) {
    const Index first = start * kStep;
    ::new (&this->header()) StampedHeader<B>{
        Signals<B>(scope, Consumers::value ? Wakes::one : Wakes::all,
                   Producers::value ? Wakes::one : Wakes::all),
        first, first, 0, 0};
    for (Index position = first; position != first + this->lap();
         position += kStep) {
      ::new (&this->stamp(position)) arch::Atomic<Index, B>(position + kFree);
    }
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index position = 0; position != this->lap(); position += kStep) {
        const Index phase = this->stamp(position).load(arch::relaxed) % kStep;
        if (phase == kFull || phase == kReturned)
          Element::destroy(this->item(position));
      }
    }
  }

  // After this no claim can succeed. Returns the final tail.
  Index seal() const noexcept {
    return this->header().tail.fetch_or(kSealed, arch::relaxed) & ~kSealed;
  }

  void close() const noexcept {
    if constexpr (Producers::value) seal();
    this->signals().close();
  }

  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed) & ~kSealed;
  }
  Index head() const noexcept {
    return this->header().head.load(arch::relaxed);
  }

  // The head, as if holes had been passed and returned items never claimed.
  Index net_head() const noexcept {
    return head() + kStep * (this->holes().load(arch::relaxed) -
                             this->header().returned.load(arch::relaxed));
  }

  std::size_t size() const noexcept {
    const Index from = net_head();
    return clamped_distance(from, tail(), this->lap()) / kStep;
  }

 private:
  using Element = Elements<T, B>;
};

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing<T, B, Producers, Consumers>::Writer
    : public StampedCursor<StampedRing, kFree, Producers::value> {
 public:
  using Writer::StampedCursor::StampedCursor;

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    IfItThrows<Args...> undo(*this, 1);
    Element::construct(this->next_item(), std::forward<Args>(args)...);
    this->hand_on();
  }

  void put_many(std::span<const T> items) {
    IfItThrows<const T&> undo(*this, items.size());
    for (const T& item : items) {
      Element::construct(this->next_item(items.size()), item);
      this->hand_on();
    }
  }

  // Whether the slot's last user has claimed it and not finished.
  [[ACQREL_INLINE]] bool is_held_up() const noexcept {
    const Index last_lap = this->position() - this->ring().lap();
    const Index stamp = this->ring().stamp(last_lap).load(arch::relaxed);
    return stamp != last_lap + kFull ||
           (Consumers::value && distance(last_lap, this->ring().head()) > 0);
  }

  template <typename Peers>
  void repair(const Peers& consumers) const
    requires Consumers::value
  {
    write_off_pops(this->ring(), this->position() - this->ring().lap(),
                   consumers.first_live_claim(this->ring().head()));
  }

 private:
  template <typename... Args>
  using IfItThrows = typename Writer::template Undo<
      Producers::value && !std::is_nothrow_constructible_v<T, Args...>>;
};

template <typename T, typename B, typename Producers, typename Consumers>
class StampedRing<T, B, Producers, Consumers>::Reader
    : public StampedCursor<StampedRing, kFull, Consumers::value> {
 public:
  using Reader::StampedCursor::StampedCursor;

  template <typename Witness = NoWitness>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted,
                                              Witness witness = {}) noexcept {
    if (has_returned_items()) [[unlikely]] {
      const auto position = take_back(this->ring());
      if (!position) return Status::busy;
      this->move_to(*position);
      return std::size_t{1};
    }
    return Reader::StampedCursor::claim(wanted, witness);
  }

  [[ACQREL_INLINE]] Result<T> take() {
    IfItThrows undo(*this, 1);
    return Element::take(this->next_item(), [this] { this->hand_on(); });
  }

  std::size_t take_many(std::span<T> items, std::size_t count) {
    IfItThrows undo(*this, count);
    for (T& item : items.first(count)) {
      Element::take_into(item, this->next_item(count));
      this->hand_on();
    }
    return count;
  }

  // Other consumers may be waiting to see whether the item comes back.
  void notify() const noexcept
    requires kTakingCanFail
  {
    this->ring().signals().items.notify();
  }

  // Whether a producer has claimed the slot and not finished.
  [[ACQREL_INLINE]] bool is_held_up() const noexcept {
    return Producers::value &&
           distance(this->position(), this->ring().tail()) > 0;
  }

  template <typename Peers>
  void repair(const Peers& producers) const
    requires Producers::value
  {
    write_off_pushes(this->ring(), this->position(),
                     producers.first_live_claim(this->ring().tail()));
  }

 private:
  using IfItThrows = typename Reader::template Undo<kTakingCanFail>;

  bool has_returned_items() const noexcept {
    return kTakingCanFail &&
           this->ring().header().returned.load(arch::relaxed) != 0;
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STAMPED_RING_H_
