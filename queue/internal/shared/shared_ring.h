// A queue's ring in a segment, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "acqrel/queue/internal/record_format.h"
#include "acqrel/queue/internal/shared/attachment.h"
#include "acqrel/queue/internal/shared/shared_base.h"
#include "acqrel/queue/internal/subscriber.h"

namespace acqrel::internal {

template <typename Plan>
using FormatOf = Format<Plan::kKind, typename Plan::Ring::value_type,
                        typename Plan::Ring::Layout>;

// All but creation and the reading side.
template <typename Self, typename Plan>
class SharedRing : public SharedBase<Self, FormatOf<Plan>> {
 public:
  using value_type = typename Plan::Ring::value_type;
  using Producer =
      typename Plan::template ProducerWith<std::unique_ptr<Attachment>>;
  using SharedRing::SharedBase::SharedBase;

  [[nodiscard]] Result<Producer, Error> producer() const {
    return attach<Producer, typename Ring::Writer>();
  }

  void close() const noexcept { ring().close(); }
  bool is_closed() const noexcept { return ring().signals().is_closed(); }
  std::size_t capacity() const noexcept { return ring().capacity(); }
  std::size_t size() const noexcept { return ring().size(); }

 protected:
  using Ring = typename Plan::Ring;

  static Recipe recipe(Shape request, SharedOptions options) {
    return {FormatOf<Plan>::preamble_for(request), options.mode,
            [](std::byte* block, Shape shape) {
              Ring(block, shape).create(0, Scope::system);
            }};
  }

  Ring ring() const noexcept {
    return {this->segment()->ring_block(), this->segment()->preamble.shape()};
  }

  Attachment::Evict evictor() const {
    if constexpr (Plan::kKind == Kind::broadcast) {
      return [ring = ring()](std::size_t id) {
        ring.remove(ring.subscriptions()[id]);
      };
    } else {
      return {};
    }
  }

  template <typename Handle, typename Side>
  Result<Handle, Error> attach() const {
    auto attachment =
        std::make_unique<Attachment>(this->segment(), Side::kWrites, evictor());
    if (const auto attached = attachment->attach(); !attached)
      return attached.error();
    return Result<Handle, Error>(std::in_place, std::move(attachment),
                                 Side(ring()));
  }
};

template <typename Self, typename Plan>
class SharedQueue : public SharedRing<Self, Plan> {
  using Reader = typename Plan::Ring::Reader;
  static constexpr bool kLossy = Plan::kKind == Kind::lossy_broadcast;

 public:
  using Consumer =
      typename Plan::template ConsumerWith<std::unique_ptr<Attachment>>;
  using Subscriber = Consumer;
  using SharedQueue::SharedRing::SharedRing;

  static Result<Self, Error> create(std::string_view name, std::size_t capacity,
                                    SharedOptions options = {}) {
    return SharedQueue::create_from(name,
                                    SharedQueue::recipe({capacity}, options));
  }
  static Result<Self, Error> open_or_create(std::string_view name,
                                            std::size_t capacity,
                                            SharedOptions options = {}) {
    return SharedQueue::open_or_create_from(
        name, SharedQueue::recipe({capacity}, options));
  }

  [[nodiscard]] Result<Consumer, Error> consumer() const
    requires(!kLossy)
  {
    return this->template attach<Consumer, Reader>();
  }
  [[nodiscard]] Result<Subscriber, Error> subscribe() const
    requires kLossy
  {
    return this->template attach<Subscriber, Reader>();
  }

  std::size_t max_record_size() const noexcept
    requires(Plan::kKind == Kind::spsc_records ||
             Plan::kKind == Kind::mpsc_records)
  {
    return max_record_size_in(this->capacity());
  }
};

template <typename Self, typename Plan>
class SharedBroadcast : public SharedRing<Self, Plan> {
  using Member = Membership<typename Plan::Ring>;

  // The membership ends first, while the role still keeps its place.
  struct Lease : Attachment, Member {
    Lease(const SharedBroadcast& queue,
          std::initializer_list<const Member*> upstream)
        : Attachment(queue.segment(), false, queue.evictor()),
          Member(queue.ring(), upstream) {}
    ~Lease() {
      if (is_inherited()) this->disown();
    }
  };

 public:
  using Subscriber =
      typename Plan::template ConsumerWith<std::unique_ptr<Lease>>;
  using SharedBroadcast::SharedRing::SharedRing;

  static Result<Self, Error> create(std::string_view name, std::size_t capacity,
                                    std::size_t max_consumers,
                                    SharedOptions options = {}) {
    return SharedBroadcast::create_from(
        name, SharedBroadcast::recipe({capacity, max_consumers}, options));
  }
  static Result<Self, Error> open_or_create(std::string_view name,
                                            std::size_t capacity,
                                            std::size_t max_consumers,
                                            SharedOptions options = {}) {
    return SharedBroadcast::open_or_create_from(
        name, SharedBroadcast::recipe({capacity, max_consumers}, options));
  }

  [[nodiscard]] Result<Subscriber, Error> subscribe() const { return join({}); }

  // `upstream` must have come from this object.
  [[nodiscard]] Result<Subscriber, Error> subscribe_after(
      const Subscriber& upstream,
      const std::same_as<Subscriber> auto&... more) const {
    return join({membership_of(upstream), membership_of(more)...});
  }

  std::size_t max_consumers() const noexcept {
    return this->ring().subscriptions().size();
  }
  std::vector<Lag> lags() const { return lags_in(this->ring()); }

 private:
  Result<Subscriber, Error> join(
      std::initializer_list<const Member*> upstream) const {
    auto lease = std::make_unique<Lease>(*this, upstream);
    if (const auto attached = lease->attach(); !attached)
      return attached.error();
    // The role gives the place. Whatever is left there is stale.
    while (!lease->try_join(lease->role())) this->evictor()(lease->role());
    const auto reader = lease->reader();
    return Result<Subscriber, Error>(std::in_place, std::move(lease), reader);
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
