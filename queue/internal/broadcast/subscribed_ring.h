// What the broadcast rings share, whether they have one producer or many: a
// subscription for each reader, and readers that stay behind earlier stages.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBED_RING_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBED_RING_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/broadcast/subscriptions.h"
#include "acqrel/queue/internal/spsc/ring.h"

namespace acqrel::internal {

// `Header` has a `state` and a tail_index().
template <typename Header, typename B>
class SubscribedCore : public RingCore<Header> {
 public:
  using Backend = B;

  SubscribedCore(std::byte* block, RawSlots slots, Shape shape)
      : RingCore<Header>(block, slots, shape),
        subscribers_(shape.subscribers) {}

  Index tail() const noexcept { return this->header().tail_index(); }
  std::span<Subscription<B>> subscriptions() const noexcept {
    return {reinterpret_cast<Subscription<B>*>(&this->header() + 1),
            subscribers_};
  }
  void create_subscriptions() const {
    std::uninitialized_default_construct_n(subscriptions().data(),
                                           subscribers_);
  }
  std::size_t lag_of(Index head) const noexcept {
    return clamped_distance(head, tail(), this->capacity());
  }
  std::size_t size() const noexcept {
    return lag_of(slowest_of(subscriptions(), tail()).head);
  }
  // Each subscriber's pops count, since each takes its share of the CPUs.
  Index traffic() const noexcept {
    Index sum = tail();
    for (const Subscription<B>& subscription : subscriptions())
      sum += subscription.head.load(arch::relaxed);
    return sum;
  }
  // A guess, which costs the same however many places there are.
  bool has_several_readers() const noexcept {
    const std::size_t places = std::min(subscribers_, kPlacesSampled);
    int readers = 0;
    for (const Subscription<B>& subscription : subscriptions().first(places)) {
      if (subscription.is_reading() && ++readers == 2) return true;
    }
    return false;
  }

  void remove(Subscription<B>& subscription) const noexcept {
    subscription.leave();
    notify_both();
  }
  // A subscriber may have been holding a producer, or a later stage.
  void notify_both() const noexcept {
    this->state().not_full().notify();
    this->state().not_empty().notify();
  }

 private:
  // The lowest vacant place is taken first, so a crowd shows in this many.
  [[ACQREL_LOCAL]] static constexpr std::size_t kPlacesSampled = 8;

  std::size_t subscribers_;
};

template <typename Core, typename T>
class SubscribedRing : public RingView<typename Core::Header, T, 1, Core> {
  static_assert(std::is_copy_constructible_v<T>,
                "each subscriber gets a copy of an element");
  using View = RingView<typename Core::Header, T, 1, Core>;

 public:
  using value_type = T;
  using View::View;

  struct Layout : View::Layout {
    static constexpr const char* problem_with(
        Shape request, std::size_t bytes_each = sizeof(T)) {
      if (request.subscribers == 0 || request.subscribers > kMaxSubscribers)
        return "acqrel: max_consumers must be from 1 to 65536";
      return View::Layout::problem_with(request, bytes_each);
    }
  };
};

template <typename Core>
class StagedCursor : public OwningCursor<Core, false> {
  using B = typename Core::Backend;

 public:
  StagedCursor(const Core& ring, Subscription<B>& own,
               std::span<const Stage<B>> before)
      : OwningCursor<Core, false>(ring, own.head.load(arch::relaxed)),
        own_(&own),
        before_(before) {}

  // Comes after the light fence with which the producer is notified.
  void notify() const noexcept {
    if (own_->is_followed()) [[unlikely]]
      this->ring_.state().not_empty().notify();
  }

  auto& head() const noexcept { return own_->head; }

 protected:
  bool has_stages() const noexcept { return !before_.empty(); }

  // How much of `limit` the earlier stages allow. One may still be behind where
  // this one joined.
  Index behind_stages(Index limit) const noexcept {
    for (const Stage<B>& stage : before_) limit = stage.bound(limit);
    return latest(limit, this->window_.stop);
  }

 private:
  Subscription<B>* own_;
  std::span<const Stage<B>> before_;
};

// Others will read the element too, so it is copied and left there.
template <typename Ring, typename C>
class SubscribedReader : public SpscReader<Ring, C> {
  using T = typename Ring::value_type;

 public:
  using SpscReader<Ring, C>::SpscReader;

  const T& front() const noexcept { return SpscReader<Ring, C>::front(); }
  const T& lend() const noexcept { return front(); }
  void pop_front() noexcept { this->advance(1); }
  std::span<const T> run(std::size_t count) const noexcept {
    return this->span(count);
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBED_RING_H_
