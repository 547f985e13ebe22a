// A broadcast queue's reading handle, and the place in the ring that it holds.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBER_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBER_H_

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <utility>
#include <vector>

#include "acqrel/queue/internal/broadcast/subscriptions.h"
#include "acqrel/queue/internal/handles/consumer.h"
#include "acqrel/queue/internal/handles/lifetime.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

// Nothing here changes while it reads, so any thread may ask about it.
template <typename Ring>
class Membership {
  using Stage = internal::Stage<typename Ring::Backend>;
  using Counted = typename HandleCount<typename Ring::Backend>::Lease;

 public:
  // It follows all that `upstream` follow, so that the order holds when a stage
  // in the middle leaves.
  Membership(const Ring& ring,
             std::initializer_list<const Membership*> upstream,
             Counted counted = {})
      : counted_(std::move(counted)), ring_(ring) {
    for (const Membership* other : upstream) {
      require(
          other != nullptr && &other->ring_.header() == &ring.header(),
          "acqrel: subscribe_after() needs a live subscriber of this queue");
      other->own_.subscription->follow();
      add(other->own_);
      for (const Stage& stage : other->before_) add(stage);
    }
  }
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;

  ~Membership() {
    if (own_.subscription != nullptr) ring_.remove(*own_.subscription);
  }

  bool try_join(std::size_t id) noexcept {
    auto& subscription = ring_.subscriptions()[id];
    if (!subscription.try_take()) return false;
    own_ = {&subscription, subscription.join(ring_)};
    // Its head may have held the producer back.
    ring_.state().not_full().notify();
    return true;
  }

  // For a copy in a forked child.
  void disown() noexcept { own_.subscription = nullptr; }

  typename Ring::Reader reader() const noexcept {
    return {ring_, *own_.subscription, {before_.data(), before_.size()}};
  }
  std::size_t id() const noexcept {
    return static_cast<std::size_t>(own_.subscription -
                                    ring_.subscriptions().data());
  }
  std::size_t lag() const noexcept {
    return ring_.lag_of(own_.subscription->head.load(arch::relaxed));
  }

 private:
  void add(const Stage& stage) {
    if (std::count(before_.begin(), before_.end(), stage) == 0)
      before_.push_back(stage);
  }

  Counted counted_;
  Ring ring_;
  Stage own_{};
  std::vector<Stage> before_;
};

// `Lease` points to a Membership.
template <typename Reader, typename Wait, typename Lease>
class BasicSubscriber : public BasicConsumer<Reader, Wait, Lease> {
 public:
  using BasicSubscriber::BasicConsumer::BasicConsumer;

  // These two may be called from any thread.
  std::size_t id() const {
    this->check_not_moved();
    return this->lease()->id();
  }
  std::size_t lag() const {
    this->check_not_moved();
    return this->lease()->lag();
  }

  friend const Membership<typename Reader::Ring>* membership_of(
      const BasicSubscriber& subscriber) noexcept {
    return subscriber.lease().get();
  }
};

template <typename Lag, typename Ring>
std::vector<Lag> lags_in(const Ring& ring) {
  std::vector<Lag> lags;
  for (std::size_t id = 0; id < ring.subscriptions().size(); ++id) {
    const auto& subscription = ring.subscriptions()[id];
    if (subscription.is_reading())
      lags.push_back({id, ring.lag_of(subscription.head.load(arch::relaxed))});
  }
  return lags;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_SUBSCRIBER_H_
