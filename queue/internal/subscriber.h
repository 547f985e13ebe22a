// A BroadcastQueue's reading handle, and the place in the ring that it holds.

#ifndef ACQREL_QUEUE_INTERNAL_SUBSCRIBER_H_
#define ACQREL_QUEUE_INTERNAL_SUBSCRIBER_H_

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <vector>

#include "acqrel/queue/internal/consumer.h"
#include "acqrel/queue/internal/subscriptions.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel {

// How many items a subscriber has yet to read.
struct Lag {
  std::size_t id;
  std::size_t items;
  bool operator==(const Lag&) const = default;
};

namespace internal {

template <typename Ring>
std::vector<Lag> lags_in(const Ring& ring) {
  std::vector<Lag> lags;
  for (std::size_t id = 0; id < ring.subscriptions().size(); ++id) {
    const auto& subscription = ring.subscriptions()[id];
    if (subscription.is_reading())
      lags.push_back({id, ring.lag_of(subscription.head())});
  }
  return lags;
}

// Nothing here changes while it reads, so any thread may ask about it.
template <typename Ring>
class Membership {
  using Stage = internal::Stage<typename Ring::Backend>;

 public:
  // It follows all that `upstream` follow, so that the order holds when a stage
  // in the middle leaves.
  Membership(const Ring& ring,
             std::initializer_list<const Membership*> upstream)
      : ring_(ring) {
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
    own_ = {&subscription, subscription.join(ring_.header().tail)};
    ring_.signals().room.notify();  // Its head may have held the producer back.
    return true;
  }

  // For a copy in a forked child.
  void disown() noexcept { own_.subscription = nullptr; }

  typename Ring::Reader reader() const noexcept {
    return {ring_, *own_.subscription, before_};
  }
  std::size_t id() const noexcept {
    return static_cast<std::size_t>(own_.subscription -
                                    ring_.subscriptions().data());
  }
  std::size_t lag() const noexcept {
    return ring_.lag_of(own_.subscription->head());
  }

 private:
  void add(const Stage& stage) {
    if (std::ranges::count(before_, stage) == 0) before_.push_back(stage);
  }

  Ring ring_;
  Stage own_{};
  std::vector<Stage> before_;
};

// `Lease` points to a Membership.
template <typename Reader, typename Wait, typename Lease>
class Subscriber : public Consumer<Reader, Wait, Lease> {
 public:
  using Subscriber::Consumer::Consumer;

  // These two may be called from any thread.
  std::size_t id() const noexcept { return this->lease()->id(); }
  std::size_t lag() const noexcept { return this->lease()->lag(); }

  friend const Membership<typename Reader::Ring>* membership_of(
      const Subscriber& subscriber) noexcept {
    return subscriber.lease().get();
  }
};

}  // namespace internal
}  // namespace acqrel

#endif  // ACQREL_QUEUE_INTERNAL_SUBSCRIBER_H_
