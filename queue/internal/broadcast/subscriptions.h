// Who reads a broadcast ring, and how far each has come.
//
// Joining against a search for the slowest is the store-buffering shape. The
// joiner shows itself and then reads the tail; the searcher has a tail in hand
// and then reads the subscriptions. With a full fence on each side, the search
// either counts the joiner or ends at or before where it starts.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIPTIONS_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/slots.h"

namespace acqrel::internal {

template <typename Backend>
class alignas(arch::kPadding) Subscription {
  using Machine = arch::internal::Machine<Backend>;

 public:
  // Tells one subscriber from the next in the same place.
  using Generation = std::uint64_t;

  arch::Atomic<Index, Backend> head;

  bool try_take() noexcept {
    Generation state = state_.load(arch::relaxed);
    // Pairs with leave(): what this place publishes covers its last reader too.
    return state % kPhases == kVacant &&
           state_.compare_exchange_strong(state, state + kTaken, arch::acquire,
                                          arch::relaxed);
  }

  // After try_take(). Sets the head to where reading may begin.
  Generation join(const auto& ring) noexcept {
    const Generation joined =
        state_.load(arch::relaxed) / kPhases * kPhases + kReading;
    const auto move_to_tail = [&] {
      // Gives the last reader's slots back. Pairs with bound().
      head.store(ring.tail(), arch::release);
    };
    followed_.store(0, arch::relaxed);
    joining_.store(1, arch::relaxed);
    move_to_tail();
    // Pairs with generation(): the head is no longer the last reader's.
    state_.store(joined, arch::release);
    Machine::fence(arch::seq_cst);  // Pairs with slowest_of().
    move_to_tail();
    // Pairs with is_joining(): the head is now a true one.
    joining_.store(0, arch::release);
    return joined;
  }

  void leave() noexcept {
    const Generation state = state_.load(arch::relaxed);
    // Ends its reads. Pairs with generation() and try_take().
    state_.store(after(state), arch::release);
  }

  // Leaves on behalf of a dead subscriber, unless that has been done already.
  bool evict(Generation dead) noexcept {
    return state_.compare_exchange_strong(dead, after(dead), arch::relaxed,
                                          arch::relaxed);
  }

  // Pairs with join() and leave().
  Generation generation() const noexcept { return state_.load(arch::acquire); }
  bool is_reading() const noexcept { return is_reading(generation()); }
  static bool is_reading(Generation state) {
    return state % kPhases == kReading;
  }

  // Pairs with the end of join().
  bool is_joining() const noexcept { return joining_.load(arch::acquire) != 0; }

  // The earlier of `limit` and the head.
  Index bound(Index limit) const noexcept {
    // Pairs with give_back(): the reader has finished with the earlier slots.
    const Index seen = head.load(arch::acquire);
    return distance(seen, limit) > 0 ? seen : limit;
  }

  void follow() noexcept { followed_.store(1, arch::relaxed); }
  bool is_followed() const noexcept {
    return followed_.load(arch::relaxed) != 0;
  }

 private:
  enum : Generation { kVacant, kTaken, kReading, kPhases = 4 };

  static Generation after(Generation state) {
    return (state / kPhases + 1) * kPhases + kVacant;
  }

  arch::Atomic<Generation, Backend> state_;
  arch::Atomic<std::uint32_t, Backend> followed_;
  arch::Atomic<std::uint32_t, Backend> joining_;
};

struct Slowest {
  Index head;       // No subscriber, now or later, reads a slot before this.
  bool is_joining;  // Only one that is part-way through joining is so far back.
};

// `tail` is one that the caller has published or read.
template <typename Backend>
Slowest slowest_of(std::span<Subscription<Backend>> subscriptions,
                   Index tail) noexcept {
  arch::internal::Machine<Backend>::fence(arch::seq_cst);  // Pairs with join().
  Index joiners = tail;
  Index readers = tail;
  for (const auto& subscription : subscriptions) {
    if (!subscription.is_reading()) continue;
    const bool is_joining = subscription.is_joining();
    const Index head = subscription.bound(is_joining ? joiners : readers);
    joiners = is_joining ? head : joiners;
    readers = is_joining ? readers : head;
  }
  return distance(joiners, readers) > 0 ? Slowest{joiners, true}
                                        : Slowest{readers, false};
}

// A subscriber that another must stay behind, for as long as it is there.
template <typename Backend>
struct Stage {
  Index bound(Index limit) const noexcept {
    return subscription->generation() == generation ? subscription->bound(limit)
                                                    : limit;
  }
  bool operator==(const Stage&) const = default;

  Subscription<Backend>* subscription;
  typename Subscription<Backend>::Generation generation;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIPTIONS_H_
