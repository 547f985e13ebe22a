// A queue's ring in a segment, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <utility>

#include "acqrel/queue/internal/broadcast/subscriber.h"
#include "acqrel/queue/internal/records/format.h"
#include "acqrel/queue/internal/shared/attachment.h"
#include "acqrel/queue/internal/shared/shared_base.h"

namespace acqrel::internal {

template <typename Traits>
using FormatOf = Format<Traits::kKind, typename Traits::Ring::value_type,
                        typename Traits::Ring::Layout>;

// All but creation and the reading side.
template <typename Self, typename Traits>
class SharedRing : public SharedBase<Self, FormatOf<Traits>> {
 public:
  using value_type = typename Traits::Ring::value_type;

  using SharedRing::SharedBase::SharedBase;

  void close() const noexcept {
    // Whoever sees the close may destroy this object before it has returned.
    const auto keep_mapped = this->segment();
    ring().close();
  }
  bool is_closed() const noexcept { return ring().state().is_closed(); }
  std::size_t capacity() const noexcept { return ring().capacity(); }
  std::size_t size() const noexcept { return ring().size(); }

 protected:
  using Ring = typename Traits::Ring;
  using ProducerBase =
      typename Traits::template Producer<std::unique_ptr<Attachment>>;

  static CreateSpec spec(Shape request, SharedOptions options) {
    return {FormatOf<Traits>::preamble_for(request), options.mode,
            [](std::byte* block, Shape shape) {
              Ring(block, shape).create(0, Scope::system);
            }};
  }

  Ring ring() const noexcept {
    return {this->segment()->ring_block(), this->segment()->preamble.shape()};
  }

  Attachment::Evict evictor() const {
    if constexpr (Traits::kKind == Kind::broadcast) {
      return [ring = ring()](std::size_t id) {
        ring.remove(ring.subscriptions()[id]);
      };
    } else {
      return {};
    }
  }

  template <typename Public, typename Side>
  Result<Public, Error> attach() const {
    auto attachment = std::make_unique<Attachment>(
        this->segment(), Side::kTraits.writes, evictor());
    if (const auto attached = attachment->attach(); !attached)
      return attached.error();
    Repair<typename Side::Ring>::take_over(ring(), Side::kTraits);
    return Public{{std::move(attachment), Side(ring())}};
  }
};

template <typename Self, typename Traits>
class SharedQueue : public SharedRing<Self, Traits> {
 public:
  using SharedQueue::SharedRing::SharedRing;

  static Result<Self, Error> create(std::string_view name, std::size_t capacity,
                                    SharedOptions options = {}) {
    return SharedQueue::create_from(name,
                                    SharedQueue::spec({capacity}, options));
  }
  static Result<Self, Error> open_or_create(std::string_view name,
                                            std::size_t capacity,
                                            SharedOptions options = {}) {
    return SharedQueue::open_or_create_from(
        name, SharedQueue::spec({capacity}, options));
  }

  std::size_t max_record_size() const noexcept
    requires(Traits::kKind == Kind::spsc_records ||
             Traits::kKind == Kind::mpsc_records)
  {
    return max_record_size_in(this->capacity());
  }

 protected:
  using ConsumerBase =
      typename Traits::template Consumer<std::unique_ptr<Attachment>>;
};

template <typename Self, typename Traits>
class SharedBroadcast : public SharedRing<Self, Traits> {
  using Member = Membership<typename Traits::Ring>;

  // The membership ends first, while the role still keeps its place.
  struct Lease : Attachment, Member {
    using Attachment::kShared;

    Lease(const SharedBroadcast& queue,
          std::initializer_list<const Member*> upstream)
        : Attachment(queue.segment(), false, queue.evictor()),
          Member(queue.ring(), upstream) {}
    ~Lease() {
      if (is_inherited()) this->disown();
    }
  };

 public:
  using SharedBroadcast::SharedRing::SharedRing;

  static Result<Self, Error> create(std::string_view name, std::size_t capacity,
                                    std::size_t max_consumers,
                                    SharedOptions options = {}) {
    return SharedBroadcast::create_from(
        name, SharedBroadcast::spec({capacity, max_consumers}, options));
  }
  static Result<Self, Error> open_or_create(std::string_view name,
                                            std::size_t capacity,
                                            std::size_t max_consumers,
                                            SharedOptions options = {}) {
    return SharedBroadcast::open_or_create_from(
        name, SharedBroadcast::spec({capacity, max_consumers}, options));
  }

  std::size_t max_consumers() const noexcept {
    return this->ring().subscriptions().size();
  }

 protected:
  using SubscriberBase =
      typename Traits::template Consumer<std::unique_ptr<Lease>>;

  template <typename Subscriber>
  Result<Subscriber, Error> join(
      std::initializer_list<const Member*> upstream) const {
    auto lease = std::make_unique<Lease>(*this, upstream);
    if (const auto attached = lease->attach(); !attached)
      return attached.error();
    // The role gives the place. Whatever is left there is stale.
    while (!lease->try_join(lease->role())) this->evictor()(lease->role());
    const auto reader = lease->reader();
    return Subscriber{{std::move(lease), reader}};
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
