// Destroys a channel's items once its last Receiver has gone.
//
// A push that began before the close may still store its item. The Receiver
// does not wait for it: that push disposes of what is left when it ends.

#ifndef ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSAL_H_
#define ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSAL_H_

#include <cstdint>
#include <memory>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/heap_queue.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/queue_state.h"

namespace acqrel::internal {

// Nothing else has to be destroyed on time, so other pushes pay nothing.
template <typename Q>
concept HasDestructors =
    !std::is_trivially_destructible_v<typename Q::value_type>;

// For a queue with consumers, whose items are popped.
template <typename Q>
class Disposal {
  using Backend = typename Q::InternalTraits::Ring::Backend;
  using Machine = arch::internal::Machine<Backend>;
  // Only a policy that sleeps may use heavy fences.
  static constexpr bool kIsAsymmetric = Q::InternalTraits::Wait::kSleeps;

 public:
  explicit Disposal(Q& queue) : queue_(&queue) {}

  // The queue is closed, and has no consumer.
  void begin() noexcept {
    if constexpr (requires { queue_->lifetime(); }) {
      if (queue_->lifetime().may_have_lost_a_call()) return;
      // A Receiver has been moved into a plain handle, the only one allowed.
      if (!has_many_consumers(Q::InternalTraits::kKind) &&
          queue_->lifetime().consumers.any())
        return;
    }
    requests_.store(kBegun + 1, arch::relaxed);
    // Pairs with after_push(): this sees the item, or that sees the store.
    if constexpr (kIsAsymmetric) {
      Machine::heavy_fence(Scope::process);
    } else {
      Machine::fence(arch::seq_cst);
    }
    drain();
  }

  [[ACQREL_INLINE]] auto around(auto push) {
    bool was_refused = false;
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA {
      if (!was_refused) after_push();
    });
    auto result = push();
    was_refused = !result;
    return result;
  }

 private:
  // Zero while there is a Receiver. Then this, plus the requests for a drain.
  static constexpr std::int64_t kBegun = 1;

  [[ACQREL_INLINE]] void after_push() noexcept {
    // Pairs with the fence in begin(). A push that may have to wake a sleeper
    // has had its light fence already.
    if constexpr (!kIsAsymmetric) Machine::fence(arch::seq_cst);
    if (requests_.load(arch::relaxed) == 0) [[likely]]
      return;
    if (add_requests(1) == 1) drain();
  }

  // Returns how many there are now.
  std::int64_t add_requests(std::int64_t count) noexcept {
    // Pairs with itself: a drain sees each item that it was requested for, and
    // comes after the last drain.
    return requests_.fetch_add(count, arch::acq_rel) + count - kBegun;
  }

  // Whoever makes the first request serves them all, since the queue may be for
  // one consumer.
  [[gnu::cold, gnu::noinline]] void drain() noexcept {
    for (std::int64_t count = 1; count != 0; count = add_requests(-count)) {
      auto in = queue_->consumer();
      while (in.try_consume([](const auto&) {})) {
      }
    }
  }

  Q* queue_;
  arch::Atomic<std::int64_t, Backend> requests_ = 0;
};

// For a broadcast queue. Its items stay in their slots until a push replaces
// them, so they can be destroyed only while no push is under way. A push
// through a reference to the Sender's base class does not say so here, and must
// be found out from the ring.
template <typename Q>
  requires(has_subscriptions(Q::InternalTraits::kKind))
class Disposal<Q> {
  using Ring = typename Q::InternalTraits::Ring;
  using Element = Elements<typename Q::value_type, typename Ring::Backend>;
  static constexpr bool kHasOneProducer =
      !has_many_producers(Q::InternalTraits::kKind);

 public:
  explicit Disposal(Q& queue)
      : ring_(queue.ring()),
        for_receivers_(this, [](Disposal* self) { self->clear(); }) {}

  void begin() noexcept { for_receivers_.reset(); }

  auto around(auto push) {
    const std::shared_ptr<Disposal> in_use = for_senders_.lock();
    // A failed lock() orders nothing, and this push must see the close.
    if (in_use == nullptr && !ring_.state().is_closed()) ring_.close();
    const bool counts = kHasOneProducer && in_use != nullptr;
    if (counts) known_tail_ -= ring_.tail();
    const ScopeExit end([&] {
      if (counts) known_tail_ += ring_.tail();
    });
    return push();
  }

 private:
  // Each item is marked as gone, for the queue's destructor.
  void clear() noexcept {
    // A Receiver that was moved into a plain handle may still read them.
    if (ring_.size() != 0) return;
    const Index end = ring_.tail();
    if constexpr (kHasOneProducer) {
      if (end != known_tail_) return;
      for (Index& index = ring_.header().oldest_alive; index != end; ++index)
        Element::destroy(ring_.slots().at(index));
    } else {
      for (Index index = end - ring_.capacity(); index != end; ++index) {
        // Pairs with the ring's publish(), and protects the item.
        if (ring_.stamp(index).load(arch::acquire) != Ring::full(index))
          continue;
        ring_.stamp(index).store(Ring::hole(index), arch::relaxed);
        Element::destroy(ring_.slots().at(index));
      }
    }
  }

  Ring ring_;
  Index known_tail_ = ring_.tail();  // If every push has come through around().
  std::shared_ptr<Disposal> for_receivers_;
  const std::weak_ptr<Disposal> for_senders_ = for_receivers_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSAL_H_
