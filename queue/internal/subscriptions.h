// Who reads a broadcast ring, and how far each has come.
//
// Joining against a search for the slowest is the store-buffering shape. The
// joiner shows itself and then reads the tail; the searcher has a tail in hand
// and then reads the subscriptions. With a full fence on each side, the search
// either counts the joiner or ends at or before where it starts.

#ifndef ACQREL_QUEUE_INTERNAL_SUBSCRIPTIONS_H_
#define ACQREL_QUEUE_INTERNAL_SUBSCRIPTIONS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/slots.h"

namespace acqrel::internal {

template <typename Backend>
class alignas(arch::kPadding) Subscription {
  using Machine = arch::internal::Machine<Backend>;

 public:
  // Tells one subscriber from the next in the same place.
  using Term = std::uint64_t;

  bool try_take() noexcept {
    Term state = state_.load(arch::relaxed);
    // Pairs with leave(): what this place publishes covers its last reader too.
    return state % kPhases == kVacant &&
           state_.compare_exchange_strong(state, state + kTaken, arch::acquire,
                                          arch::relaxed);
  }

  // After try_take(). Sets the head to where reading may begin.
  Term join(const arch::Atomic<Index, Backend>& tail) noexcept {
    const Term term = state_.load(arch::relaxed) / kPhases * kPhases + kReading;
    followed_.store(0, arch::relaxed);
    publish(tail.load(arch::relaxed));
    // Pairs with term(): the head is no longer the last reader's.
    state_.store(term, arch::release);
    Machine::fence(arch::seq_cst);  // Pairs with slowest_of().
    publish(tail.load(arch::relaxed));
    return term;
  }

  void leave() noexcept {
    const Term state = state_.load(arch::relaxed);
    // Ends its reads. Pairs with term() and try_take().
    state_.store((state / kPhases + 1) * kPhases + kVacant, arch::release);
  }

  void publish(Index head) noexcept {
    // Gives the slots back. Pairs with bound().
    head_.store(head, arch::release);
  }

  // Pairs with join() and leave().
  Term term() const noexcept { return state_.load(arch::acquire); }
  bool is_reading() const noexcept { return term() % kPhases == kReading; }

  // The earlier of `limit` and the head.
  Index bound(Index limit) const noexcept {
    // Pairs with publish(): the reader has finished with the slots before it.
    const Index head = head_.load(arch::acquire);
    return distance(head, limit) > 0 ? head : limit;
  }

  Index head() const noexcept { return head_.load(arch::relaxed); }

  void follow() noexcept { followed_.store(1, arch::relaxed); }
  bool is_followed() const noexcept {
    return followed_.load(arch::relaxed) != 0;
  }

 private:
  static constexpr Term kVacant = 0;
  static constexpr Term kTaken = 1;
  static constexpr Term kReading = 2;
  static constexpr Term kPhases = 4;

  arch::Atomic<Index, Backend> head_;
  arch::Atomic<Term, Backend> state_;
  arch::Atomic<std::uint32_t, Backend> followed_;
};

// No subscriber, now or later, reads a slot before the result. `tail` is one
// that the caller has published or read.
template <typename Backend>
[[ACQREL_INLINE]] inline Index slowest_of(
    std::span<Subscription<Backend>> subscriptions, Index tail) noexcept {
  arch::internal::Machine<Backend>::fence(arch::seq_cst);  // Pairs with join().
  for (const auto& subscription : subscriptions) {
    if (subscription.is_reading()) tail = subscription.bound(tail);
  }
  return tail;
}

// A subscriber that another must stay behind, for as long as it is there.
template <typename Backend>
struct Stage {
  Index bound(Index limit) const noexcept {
    return subscription->term() == term ? subscription->bound(limit) : limit;
  }
  bool operator==(const Stage&) const = default;

  Subscription<Backend>* subscription;
  typename Subscription<Backend>::Term term;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SUBSCRIPTIONS_H_
