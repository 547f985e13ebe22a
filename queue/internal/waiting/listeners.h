// Those who wait for a queue's event somewhere other than on its futex.
//
// The list only grows, and its places are reused. So a thread that notifies
// takes no lock, and never meets a place that has been freed.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_LISTENERS_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_LISTENERS_H_

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/arch/internal/scope.h"
#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

// Called by whichever thread has made progress, perhaps by several at once.
class Waker {
 public:
  virtual void wake() noexcept = 0;

 protected:
  ~Waker() = default;
};

// One place in the list. Its owner or its queue frees it, whichever ends last.
template <typename Backend>
class Listener {
 public:
  // Passes on `waker_`. Pairs with notify().
  void arm() noexcept { state_.fetch_or(kArmed, arch::release); }
  void disarm() noexcept { state_.fetch_and(~kArmed, arch::relaxed); }

  // Whether no thread is calling its waker. Pairs with the end of notify().
  bool is_quiet() const noexcept { return state_.load(arch::acquire) < kCall; }

  // For its owner, once it is disarmed and quiet.
  void leave() noexcept { drop(kOwned); }

 private:
  template <typename>
  friend class Listeners;

  static constexpr std::uint32_t kListed = 1;
  static constexpr std::uint32_t kOwned = 2;
  static constexpr std::uint32_t kArmed = 4;
  static constexpr std::uint32_t kCall = 8;  // The rest counts these.

  bool try_take() noexcept {
    std::uint32_t vacant = kListed;
    // Pairs with drop(): the last owner's waker is no longer read.
    return state_.compare_exchange_strong(vacant, kListed | kOwned,
                                          arch::acquire, arch::relaxed);
  }

  void notify() noexcept {
    if ((state_.load(arch::relaxed) & kArmed) == 0) return;
    // Pairs with arm().
    if ((state_.fetch_add(kCall, arch::acquire) & kArmed) != 0) {
      Machine::will_read(&waker_, sizeof(void*));
      waker_->wake();
    }
    // The last use of the waker. Pairs with is_quiet().
    state_.fetch_sub(kCall, arch::release);
  }

  void drop(std::uint32_t holder) noexcept {
    // Pairs with itself, so that the second to go frees it after the first.
    if (state_.fetch_sub(holder, arch::acq_rel) == holder)
      Machine::free(this, sizeof(*this), alignof(Listener), nullptr);
  }

  using Machine = arch::internal::Machine<Backend>;

  arch::Atomic<std::uint32_t, Backend> state_ = kListed | kOwned;
  Waker* waker_ = nullptr;
  Listener* next_ = nullptr;

  // While this place is the first: how many more to make before searching
  // again, and where the last search ended. A search that fails thus doubles
  // the list, so add() takes constant time on average.
  std::size_t to_make_ = 0;
  arch::Atomic<Listener*, Backend> last_taken_ = this;
};

template <typename Backend>
class Listeners {
  using Machine = arch::internal::Machine<Backend>;
  using Place = Listener<Backend>;

 public:
  explicit Listeners(arch::internal::Scope scope)
      : self_(scope == arch::internal::Scope::process ? this : nullptr) {}
  Listeners(const Listeners&) = delete;
  Listeners& operator=(const Listeners&) = delete;

  ~Listeners() {
    for (Place* place = first(); place != nullptr;)
      std::exchange(place, place->next_)->drop(Place::kListed);
    // Volatile, since a destructor's stores are otherwise dropped.
    static_cast<const Listeners* volatile&>(self_) = nullptr;
  }

  // For a queue on the heap. An UnboundedQueue may have been freed by then.
  [[gnu::no_sanitize_address]] bool has_ended() const noexcept {
    return self_ != this;
  }

  Place& add(Waker& waker) {
    Place* const head = first();
    std::size_t to_make = 0;
    Place* place = nullptr;
    if (head != nullptr && head->to_make_ != 0) {
      to_make = head->to_make_ - 1;
    } else if (head != nullptr) {
      place = take_vacant(*head, to_make);
    }
    if (place == nullptr) {
      place =
          ::new (allocate_block<alignof(Place)>(sizeof(Place)).release()) Place;
      place->to_make_ = to_make;
      // Publishes the place. Pairs with first().
      while (!first_.compare_exchange_strong(place->next_, place, arch::release,
                                             arch::relaxed)) {
      }
    }
    Machine::will_write(&place->waker_, sizeof(void*));
    place->waker_ = &waker;
    return *place;
  }

  void notify() const noexcept {
    for (Place* place = first(); place != nullptr; place = place->next_)
      place->notify();
  }

 private:
  // Goes once round the list, and counts the places that are `owned`.
  static Place* take_vacant(Place& head, std::size_t& owned) noexcept {
    Place* const start = head.last_taken_.load(arch::relaxed);
    Place* place = start;
    while (!place->try_take()) {
      ++owned;
      place = place->next_ != nullptr ? place->next_ : &head;
      if (place == start) return nullptr;
    }
    head.last_taken_.store(place, arch::relaxed);
    return place;
  }

  Place* first() const noexcept {
    // Pairs with add().
    return self_ == this ? first_.load(arch::acquire) : nullptr;
  }

  // Null in a segment, where damaged bytes must not be taken for a pointer.
  const Listeners* self_;
  arch::Atomic<Place*, Backend> first_ = nullptr;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_LISTENERS_H_
