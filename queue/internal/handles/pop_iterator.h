// What range-for over a typed consumer holds. It owns each item in turn, so
// that a slow loop body keeps no slot from the other threads.
//
// It takes an item as late as it can, so that a loop which ends early leaves
// the next one in the queue. That is when the item is first used. Only where
// consumers compete must the comparison with end() take it, lest another does.
// Either way that comparison secures the item, since its use cannot fail.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <new>
#include <type_traits>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/deadline.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Consumer, typename T, typename Limit>
class PopIterator {
  static constexpr bool kIsLarge = sizeof(T) > kMaxStackTemporary;
  using Held =
      std::conditional_t<kIsLarge, std::unique_ptr<Result<T>>, Result<T>>;

 public:
  using value_type = T;
  using difference_type = std::ptrdiff_t;

  PopIterator(Consumer& consumer, Limit limit)
      : consumer_(&consumer), limit_(limit) {
    consumer.check_live();
  }

  [[ACQREL_INLINE]] bool operator==(std::default_sentinel_t) const {
    if (step_ == kUnseen) look();
    return step_ == kEnded;
  }

  [[ACQREL_INLINE]] T& operator*() const noexcept(!kPopCanThrow<T>) {
    fetch();
    return item().value();
  }
  T* operator->() const noexcept(!kPopCanThrow<T>) {
    return std::addressof(**this);
  }

  [[ACQREL_INLINE]] PopIterator& operator++() {
    // An item that nobody has used is skipped.
    if (*this != std::default_sentinel) fetch();
    // Someone may wait for this item's end before they send the next.
    hold([] { return Result<T>(Status::empty); });
    step_ = kUnseen;
    return *this;
  }
  void operator++(int) { ++*this; }

 private:
  enum Step : std::uint8_t { kUnseen, kSeen, kTaken, kEnded };

  static Held nothing() {
    if constexpr (kIsLarge) {
      return std::make_unique<Result<T>>(Status::empty);
    } else {
      return Result<T>(Status::empty);
    }
  }

  Result<T>& item() const noexcept {
    if constexpr (kIsLarge) {
      return *held_;
    } else {
      return held_;
    }
  }

  [[ACQREL_INLINE]] void look() const {
    if constexpr (Consumer::kCompetes) {
      take(limit_);
    } else if constexpr (Consumer::kOptimistic) {
      // A claim holds nothing, so it keeps a copy, and then steps back.
      take(limit_);
      if (step_ == kEnded) return;
      consumer_->side().move_to(position() - 1);
      note_seen();
    } else if (consumer_->claim(UpTo{1}, limit_) == Status{}) {
      note_seen();
    } else {
      step_ = kEnded;
    }
  }

  Index position() const noexcept { return consumer_->side().position(); }
  void note_seen() const noexcept {
    step_ = kSeen;
    seen_at_ = position();
  }

  // Once the loop has been told of an item, no stop may take it away.
  [[ACQREL_INLINE]] void fetch() const {
    // The program may itself have popped the item that was seen.
    if (step_ == kSeen && position() == seen_at_) {
      take_seen();
    } else if (step_ == kUnseen || step_ == kSeen) {
      take(Forever{});
    }
  }

  [[ACQREL_INLINE]] void take_seen() const {
    consumer_->check_live();
    if constexpr (Consumer::kOptimistic) {
      consumer_->side().move_to(seen_at_ + 1);
    } else {
      hold([&]() ACQREL_INLINE_LAMBDA { return consumer_->take_front(); });
    }
    step_ = kTaken;
  }

  [[ACQREL_INLINE]] void take(auto limit) const {
    do {
      hold([&]() ACQREL_INLINE_LAMBDA { return consumer_->take(limit); });
    } while (item() == Status::lagged);
    step_ = item() ? kTaken : kEnded;
  }

  // Rebuilds the result in place: an assignment could throw and lose the item.
  [[ACQREL_INLINE]] void hold(auto make) const {
    std::destroy_at(&item());
    bool threw = true;
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA {
      if (threw) ::new (&item()) Result<T>(Status::empty);
    });
    ::new (&item()) Result<T>(make());
    threw = false;
  }

  Consumer* consumer_;
  [[no_unique_address]] Limit limit_;
  mutable Step step_ = kUnseen;
  mutable Index seen_at_ = 0;
  mutable Held held_ = nothing();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_
