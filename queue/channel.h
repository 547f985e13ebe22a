// Two ends that own their queue together, so that neither can outlive it.
//
//   auto [out, in] = make_channel<Q>(arguments of Q's constructor...)
//
//   Sender<Q> out      has the operations of Q's producer
//   Receiver<Q> in     has those of its consumer or subscriber
//   out.queue(), in.queue()    const Q&, for size() and capacity()
//
// An end of a side for many can be copied, which makes a new handle. The queue
// closes when the last end of either side goes. The last Receiver also destroys
// the items, since nobody can take them any more.

#ifndef ACQREL_QUEUE_CHANNEL_H_
#define ACQREL_QUEUE_CHANNEL_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/channel/disposal.h"
#include "acqrel/queue/internal/channel/disposing_sender.h"
#include "acqrel/queue/internal/handles/traits.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel {

namespace internal {

template <bool Writes, typename Q>
auto handle_of(Q& queue) {
  if constexpr (Writes) {
    return queue.producer();
  } else if constexpr (requires { queue.subscribe(); }) {
    return queue.subscribe();
  } else {
    return queue.consumer();
  }
}

template <typename Q>
struct Channel {
  explicit Channel(auto... args) : queue(args...) {}

  Q queue;
  Disposal<Q> disposal{queue};
};

// All the ends of one side share this. It is a base before the handle, so that
// it goes after it.
template <typename Q, bool Writes>
class SideOwner {
 protected:
  SideOwner(std::shared_ptr<Q> queue, Disposal<Q>* disposal)
      : side_of_queue_(new_shared<Side>(std::move(queue), disposal)) {}

  Q& owned() const { return *live_side().queue; }

  [[ACQREL_INLINE]] auto around(auto push) const {
    Disposal<Q>* const disposal = live_side().disposal;
    if (disposal == nullptr) return push();
    return disposal->around(push);
  }

 private:
  struct Side {
    Side(std::shared_ptr<Q> its_queue, Disposal<Q>* its_disposal)
        : queue(std::move(its_queue)), disposal(its_disposal) {}
    ~Side() {
      queue->close();
      if constexpr (!Writes && HasDestructors<Q>) {
        // If no Sender is left, the items are about to go with the queue.
        if (disposal != nullptr && queue.use_count() > 1) disposal->begin();
      }
    }

    std::shared_ptr<Q> queue;
    Disposal<Q>* disposal;  // Null if it has no need of one.
  };

  const Side& live_side() const {
    require(side_of_queue_ != nullptr, kMovedFrom);
    return *side_of_queue_;
  }

  std::shared_ptr<Side> side_of_queue_;
};

// So that make_channel<Q>(1024) draws no warning about a change of sign.
template <typename Argument>
auto as_argument(Argument argument) {
  return static_cast<
      std::conditional_t<std::is_integral_v<Argument>, std::size_t, Argument>>(
      argument);
}

template <typename Q, bool Writes>
constexpr bool is_for_many() {
  if constexpr (requires { Q::InternalTraits::kKind; }) {
    return (Writes ? has_many_producers
                   : has_many_consumers)(Q::InternalTraits::kKind);
  }
  return true;
}

template <typename Q, bool Writes>
class ChannelEnd : SideOwner<Q, Writes>,
                   public decltype(handle_of<Writes>(std::declval<Q&>())) {
  using Owner = SideOwner<Q, Writes>;
  using Base = decltype(handle_of<Writes>(std::declval<Q&>()));

 public:
  explicit ChannelEnd(std::shared_ptr<Q> queue, Disposal<Q>* disposal = nullptr)
      : Owner(std::move(queue), disposal),
        Base(handle_of<Writes>(this->owned())) {}

  ChannelEnd(ChannelEnd&&) noexcept = default;
  ChannelEnd(const ChannelEnd& other)
    requires(is_for_many<Q, Writes>())
      : Owner(other), Base(handle_of<Writes>(this->owned())) {}

  // The old handle must go before the old queue can.
  ChannelEnd& operator=(ChannelEnd&& other) noexcept {
    if (this == &other) return *this;
    Base::operator=(static_cast<Base&&>(other));
    Owner::operator=(static_cast<Owner&&>(other));
    return *this;
  }
  ChannelEnd& operator=(const ChannelEnd& other)
    requires(is_for_many<Q, Writes>())
  {
    if (this != &other) *this = ChannelEnd(other);
    return *this;
  }

  const Q& queue() const { return this->owned(); }

 protected:
  using Owner::around;
};

template <typename Q>
using SendingEnd =
    std::conditional_t<HasDestructors<Q>, DisposingSender<ChannelEnd<Q, true>>,
                       ChannelEnd<Q, true>>;

}  // namespace internal

template <typename Q>
struct Sender : internal::SendingEnd<Q> {
  using internal::SendingEnd<Q>::SendingEnd;
};

template <typename Q>
struct Receiver : internal::ChannelEnd<Q, false> {
  using Receiver::ChannelEnd::ChannelEnd;
};

template <typename Q, typename... Args>
[[nodiscard]] std::pair<Sender<Q>, Receiver<Q>> make_channel(Args... args) {
  if constexpr (internal::HasDestructors<Q>) {
    const auto channel = internal::new_shared<internal::Channel<Q>>(
        internal::as_argument(args)...);
    const std::shared_ptr<Q> queue(channel, &channel->queue);
    return {Sender<Q>(queue, &channel->disposal),
            Receiver<Q>(queue, &channel->disposal)};
  } else {
    const auto queue = internal::new_shared<Q>(internal::as_argument(args)...);
    return {Sender<Q>(queue), Receiver<Q>(queue)};
  }
}

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_CHANNEL_H_
