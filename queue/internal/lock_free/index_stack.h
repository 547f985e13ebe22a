// A lock-free stack of slot numbers, after R. Kent Treiber (1986).
//
// The top is one word: a count of pushes, a link, and kSealed. The count keeps
// a pop from taking a link that it read before the slot left and came back
// (ABA). It has 62 bits less those of a slot's number, and fails only if an
// exact multiple of its range is pushed during one step of a pop.

#ifndef ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_STACK_H_
#define ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_STACK_H_

#include <chrono>
#include <cstddef>
#include <new>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// Each `Slot` has an atomic `next`, which all the stacks over those slots
// share.
template <typename Backend, typename Slot>
class IndexStack {
 public:
  using Word = arch::Atomic<Index, Backend>;

  IndexStack(Word& top, Slots<Slot> slots) : top_(&top), slots_(slots) {}

  // It begins with the numbers below `count`.
  void create(Index pushes, std::size_t count) {
    ::new (top_) Word(pushes * one_push() + (count == 0 ? kNone : link_to(0)));
    for (std::size_t number = 0; number != count; ++number)
      ::new (&slots_.at(number)->next)
          Word(number + 1 == count ? kNone : link_to(number + 1));
  }

  // Status{}, or `closed` once it is sealed.
  Status push(std::size_t number, Pause pause) const noexcept {
    return push_unless(kSealed, number, pause) ? Status{} : Status::closed;
  }
  // For a number that was popped and not used, even after a seal.
  void put_back(std::size_t number) const noexcept {
    push_unless(0, number, Pause::never);
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> pop(Pause pause, Intent intent = {}) const noexcept {
    for (Backoff<Backend> backoff(kFirstPause);; backoff.pause(pause)) {
      // Pairs with push_unless(), and protects the slot and its link.
      Index top = top_->load(arch::acquire);
      if (link_in(top) == kNone) return Status::empty;
      const std::size_t number = number_in(top);
      const Index next = link_in(slots_.at(number)->next.load(arch::relaxed));
      intent.announce(0);
      if (top_->compare_exchange_strong(top, top - link_in(top) + next,
                                        arch::relaxed, arch::relaxed))
          [[likely]]
        return number;
    }
  }

  void seal() const noexcept { top_->fetch_or(kSealed, arch::relaxed); }
  bool is_sealed() const noexcept { return (end() & kSealed) != 0; }
  // Changes with each push and pop.
  Index end() const noexcept { return top_->load(arch::relaxed); }
  Index pushes() const noexcept { return end() / one_push(); }
  bool has_any() const noexcept { return link_in(end()) != kNone; }

  // It walks the links, since a count would cost each call another update.
  std::size_t size() const noexcept {
    std::size_t count = 0;
    sweep(end(), [&](std::size_t) { ++count; });
    return count;
  }

  // As in IndexRing.
  Index version() const noexcept { return end(); }
  bool has_version(Index seen) const noexcept { return end() == seen; }
  void sweep(Index link, auto found) const noexcept {
    for (std::size_t left = slots_.capacity();
         link_in(link) != kNone && left != 0; --left) {
      found(number_in(link));
      link = slots_.at(number_in(link))->next.load(arch::relaxed);
    }
  }

 private:
  static constexpr Index kNone = 0;
  // Every thread works on one line, so a loser stays away for longer than in a
  // ring.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kFirstPause{1000};

  Index one_push() const noexcept { return Index{slots_.capacity()} * 4; }
  static Index link_to(std::size_t number) noexcept {
    return (Index{number} + 1) * 2;
  }
  Index link_in(Index word) const noexcept { return word & (one_push() - 2); }
  std::size_t number_in(Index word) const noexcept {
    return to_size(link_in(word) / 2 - 1);
  }

  bool push_unless(Index flag, std::size_t number, Pause pause) const noexcept {
    for (Backoff<Backend> backoff(kFirstPause);; backoff.pause(pause)) {
      Index top = top_->load(arch::relaxed);
      if ((top & flag) != 0) [[unlikely]]
        return false;
      slots_.at(number)->next.store(link_in(top), arch::relaxed);
      const Index pushed = top - link_in(top) + link_to(number) + one_push();
      // Publishes the slot and its link. Pairs with pop().
      if (top_->compare_exchange_strong(top, pushed, arch::release,
                                        arch::relaxed)) [[likely]]
        return true;
    }
  }

  Word* top_;
  Slots<Slot> slots_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_STACK_H_
