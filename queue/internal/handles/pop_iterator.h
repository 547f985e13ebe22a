// What range-for over a typed consumer holds. It owns each item in turn, so
// that a slow loop body keeps no slot from the other threads.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_

#include <cstddef>
#include <iterator>
#include <memory>
#include <new>
#include <type_traits>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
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

  [[ACQREL_INLINE]] PopIterator(Consumer& consumer, Limit limit)
      : consumer_(&consumer), limit_(limit) {
    ++*this;
  }

  T& operator*() const noexcept { return *item(); }
  T* operator->() const noexcept { return std::addressof(**this); }
  bool operator==(std::default_sentinel_t) const noexcept { return !item(); }

  [[ACQREL_INLINE]] PopIterator& operator++() {
    do {
      pop();
    } while (item() == Status::lagged);
    return *this;
  }
  void operator++(int) { ++*this; }

 private:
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

  // Rebuilds the result in place: an assignment could throw and lose the item.
  [[ACQREL_INLINE]] void pop() {
    std::destroy_at(&item());
    bool threw = true;
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA {
      if (threw) ::new (&item()) Result<T>(Status::empty);
    });
    ::new (&item()) Result<T>(consumer_->take(limit_));
    threw = false;
  }

  Consumer* consumer_;
  [[no_unique_address]] Limit limit_;
  mutable Held held_ = nothing();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_POP_ITERATOR_H_
