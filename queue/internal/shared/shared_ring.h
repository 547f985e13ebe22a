// A queue's ring in a segment, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/membarrier.h"
#include "acqrel/queue/internal/broadcast/subscriber.h"
#include "acqrel/queue/internal/shared/attachment.h"
#include "acqrel/queue/internal/shared/shared_base.h"
#include "acqrel/queue/internal/shared/shared_side.h"

namespace acqrel::internal {

template <typename Traits>
using FormatOf = Format<Traits::kKind, typename Traits::Ring::value_type,
                        typename Traits::Ring::Layout>;

// A subscriber's lease. The membership ends first, while the role still keeps
// its place.
template <typename Ring>
struct SharedMembership : Attachment, Membership<Ring> {
  SharedMembership(std::shared_ptr<const Segment> segment, const Ring& ring,
                   std::initializer_list<const Membership<Ring>*> upstream)
      : Attachment(std::move(segment), false),
        Membership<Ring>(ring, upstream) {}
  ~SharedMembership() {
    if (is_inherited()) this->disown();
  }
};

template <typename Self, typename Traits, typename... Size>
class SharedRing : public SharedBase<Self, FormatOf<Traits>, Size...>,
                   SlotSize<Traits::Ring::Layout::kSlotBytes> {
  using Ring = typename Traits::Ring;
  friend SharedBase<Self, FormatOf<Traits>, Size...>;

 public:
  using value_type = typename Ring::value_type;
  using SharedRing::SharedBase::SharedBase;

  // Only a lossy queue can have been opened read-only.
  void close() const noexcept(Traits::kKind != Kind::lossy_broadcast) {
    // Whoever sees the close may destroy this object before it has returned.
    const auto keep_mapped = this->segment();
    require(keep_mapped->is_writable, kReadOnlyClose);
    close_unregistered(ring());
  }
  bool is_closed() const noexcept { return ring().state().is_closed(); }
  std::size_t capacity() const noexcept { return ring().capacity(); }
  std::size_t size() const noexcept { return ring().size(); }

 protected:
  template <typename Side>
  using Attached = SharedSide<Side, Attachment>;
  using ProducerBase =
      typename Traits::template Producer<std::unique_ptr<Attachment>,
                                         Attached<typename Ring::Writer>>;
  using ConsumerBase = typename Traits::template Consumer<
      std::unique_ptr<std::conditional_t<has_subscriptions(Traits::kKind),
                                         SharedMembership<Ring>, Attachment>>,
      Attached<typename Ring::Reader>>;

  Ring ring() const noexcept {
    return {this->segment()->ring_block(), this->segment()->preamble.shape()};
  }

  template <typename Handle, typename Side>
  Result<Handle, Error> attach(auto... start) const {
    auto attachment =
        std::make_unique<Attachment>(this->segment(), Side::kTraits.writes);
    if (const auto attached = take_role<Side>(*attachment); !attached)
      return attached.error();
    const auto make_side = [&] {
      // A producer's role gives its lane.
      if constexpr (Traits::kKind == Kind::fan_in && Side::kTraits.writes) {
        return Side(ring(), attachment->role());
      } else {
        return Side(ring(), start...);
      }
    };
    const Attached<Side> side(make_side(), *attachment);
    return Handle{{std::move(attachment), side}};
  }

  template <typename Subscriber>
  Result<Subscriber, Error> join(
      std::initializer_list<const Membership<Ring>*> upstream) const {
    auto lease = std::make_unique<SharedMembership<Ring>>(this->segment(),
                                                          ring(), upstream);
    if (const auto attached = take_role<typename Ring::Reader>(*lease);
        !attached)
      return attached.error();
    // The role gives the place. Whatever is left there is stale.
    while (!lease->try_join(lease->role()))
      ring().remove(ring().subscriptions()[lease->role()]);
    const Attached<typename Ring::Reader> reader(lease->reader(), *lease);
    return Subscriber{{std::move(lease), reader}};
  }

 private:
  static CreateSpec spec(Size... size, SharedOptions options) {
    return {FormatOf<Traits>::preamble_for({size...}), options,
            [](std::byte* block, Shape shape) {
              Ring(block, shape).create(0, Scope::system);
            }};
  }

  template <typename Side>
  Result<void, Error> take_role(Attachment& attachment) const {
    if (auto attached = attachment.attach(); !attached) return attached;
    if constexpr (kNaps<typename Traits::Wait>)
      this->segment()->make_resident();
    if constexpr (Side::kTraits.optimistic) return {};
    if constexpr (kNaps<typename Traits::Wait>) {
      flag_of(*this->segment(), Flag::naps).store(1, arch::relaxed);
      ring().state().not_empty().stop_waking();
      ring().state().not_full().stop_waking();
    } else {
      // Only a handle that wakes others needs their heavy fences to reach it.
      arch::internal::register_for_fences(Scope::system);
    }
    using Repairs = Repair<typename Side::Ring>;
    Repairs::take_over(ring(), Side::kTraits);
    Repairs::evict_dead(ring(), Roles(*this->segment(), false));
    attachment.recover_slots(ring());
    return {};
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_RING_H_
