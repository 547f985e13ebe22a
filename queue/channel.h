// Two ends that own their queue together, so that neither can outlive it.
//
//   auto [out, in] = make_channel<Q>(arguments of Q's constructor...)
//
//   Sender<Q> out      has the operations of Q's producer
//   Receiver<Q> in     has those of its consumer or subscriber
//   out.queue(), in.queue()    const Q&, for size() and capacity()
//
// An end of a side for many can be copied, which makes a new handle. The queue
// closes when the last end of either side goes.

#ifndef ACQREL_QUEUE_CHANNEL_H_
#define ACQREL_QUEUE_CHANNEL_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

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

// All the ends of one side share this. It is a base before the handle, so that
// it goes after it.
template <typename Q>
class SideOwner {
 protected:
  struct Side {
    explicit Side(std::shared_ptr<Q> its_queue) : queue(std::move(its_queue)) {}
    ~Side() { queue->close(); }

    std::shared_ptr<Q> queue;
  };

  explicit SideOwner(std::shared_ptr<Side> side)
      : side_of_queue_(std::move(side)) {}

  Q& owned() const {
    require(side_of_queue_ != nullptr, kMovedFrom);
    return *side_of_queue_->queue;
  }

 private:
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
class ChannelEnd : SideOwner<Q>,
                   public decltype(handle_of<Writes>(std::declval<Q&>())) {
  using Owner = SideOwner<Q>;
  using Base = decltype(handle_of<Writes>(std::declval<Q&>()));

 public:
  explicit ChannelEnd(std::shared_ptr<Q> queue)
      : Owner(std::make_shared<typename Owner::Side>(std::move(queue))),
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
};

}  // namespace internal

template <typename Q>
struct Sender : internal::ChannelEnd<Q, true> {
  using Sender::ChannelEnd::ChannelEnd;
};

template <typename Q>
struct Receiver : internal::ChannelEnd<Q, false> {
  using Receiver::ChannelEnd::ChannelEnd;
};

template <typename Q, typename... Args>
[[nodiscard]] std::pair<Sender<Q>, Receiver<Q>> make_channel(Args... args) {
  const auto queue = std::make_shared<Q>(internal::as_argument(args)...);
  return {Sender<Q>(queue), Receiver<Q>(queue)};
}

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_CHANNEL_H_
