// Any bounded structure Q, in POSIX shared memory. Include its header too.
// Set-up calls return a Result<..., Error>.
//
//   Shared<Q>::create(name, size...[, options])
//   Shared<Q>::replace(name, size...[, options])
//   Shared<Q>::open(name[, options])
//   Shared<Q>::open_or_create(name, size...[, options])
//   Shared<Q>::open_read_only(name[, options])    a seqlock or a lossy queue
//   Shared<Q>::remove(name)
//   shared.name(), created(), is_orphaned()
//
// `size...` is what Q's constructor takes. A queue has the rest of Q's calls,
// but no collector, and its handles have the same operations:
//
//   shared.producer(), consumer(), subscribe([from_oldest])
//   shared.subscribe_after(a, ...)
//
// A seqlock has:
//
//   shared.load(), try_load()           Result<T>
//   shared.writer()                     Writer, with store() and update()
//   shared.store(value), update(change) the same, with a writer for each call

#ifndef ACQREL_QUEUE_SHARED_H_
#define ACQREL_QUEUE_SHARED_H_

#include "acqrel/arch/internal/push_macros.h"

#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/error.h"
#include "acqrel/queue/internal/shared/shared_ring.h"
#include "acqrel/queue/internal/shared/shared_seqlock.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared_options.h"

namespace acqrel {

template <typename Q>
class Shared {
  static_assert(sizeof(Q) == 0,
                "Shared needs one of acqrel's bounded structures");
};

template <typename Q>
  requires(!internal::has_handle_limit(Q::InternalTraits::kKind))
class Shared<Q>
    : public internal::SharedRing<Shared<Q>, typename Q::InternalTraits,
                                  std::size_t> {
  using Ring = typename Q::InternalTraits::Ring;
  static constexpr bool kLossy =
      Q::InternalTraits::kKind == internal::Kind::lossy_broadcast;

 public:
  struct Producer : Shared::SharedRing::ProducerBase {};
  struct Consumer : Shared::SharedRing::ConsumerBase {};
  using Subscriber = Consumer;
  using Shared::SharedRing::SharedRing;

  static Result<Shared, Error> open_read_only(std::string_view name,
                                              SharedOptions options = {})
    requires kLossy
  {
    return Shared::open_as(name, options, /*writable=*/false);
  }

  [[nodiscard]] Result<Producer, Error> producer() const {
    return this->template attach<Producer, typename Ring::Writer>();
  }
  [[nodiscard]] Result<Consumer, Error> consumer() const
    requires(!kLossy)
  {
    return this->template attach<Consumer, typename Ring::Reader>();
  }
  [[nodiscard]] Result<Subscriber, Error> subscribe() const
    requires kLossy
  {
    return this->template attach<Subscriber, typename Ring::Reader>();
  }

  [[nodiscard]] Result<Subscriber, Error> subscribe(FromOldest) const
    requires kLossy
  {
    return this->template attach<Subscriber, typename Ring::Reader>(
        internal::WithHistory{});
  }

  std::size_t max_record_size() const noexcept
    requires internal::RecordWriter<typename Ring::Writer>
  {
    return internal::max_record_size_in(this->capacity());
  }
};

template <typename Q>
  requires(internal::has_subscriptions(Q::InternalTraits::kKind))
class Shared<Q>
    : public internal::SharedRing<Shared<Q>, typename Q::InternalTraits,
                                  std::size_t, std::size_t> {
 public:
  struct Producer : Shared::SharedRing::ProducerBase {};
  struct Subscriber : Shared::SharedRing::ConsumerBase {};
  using Shared::SharedRing::SharedRing;

  [[nodiscard]] Result<Producer, Error> producer() const {
    return this
        ->template attach<Producer, typename Q::InternalTraits::Ring::Writer>();
  }
  [[nodiscard]] Result<Subscriber, Error> subscribe() const {
    return this->template join<Subscriber>({});
  }

  // `upstream` must have come from this object.
  [[nodiscard]] Result<Subscriber, Error> subscribe_after(
      const Subscriber& upstream,
      const std::same_as<Subscriber> auto&... more) const {
    return this->template join<Subscriber>(
        {membership_of(upstream), membership_of(more)...});
  }

  std::size_t max_consumers() const noexcept {
    return this->ring().subscriptions().size();
  }
  std::vector<Lag> lags() const { return internal::lags_in<Lag>(this->ring()); }
};

template <typename Q>
  requires(Q::InternalTraits::kKind == internal::Kind::fan_in)
class Shared<Q>
    : public internal::SharedRing<Shared<Q>, typename Q::InternalTraits,
                                  std::size_t, std::size_t> {
  using Ring = typename Q::InternalTraits::Ring;

 public:
  struct Producer : Shared::SharedRing::ProducerBase {};
  struct Consumer : Shared::SharedRing::ConsumerBase {};
  using Shared::SharedRing::SharedRing;

  [[nodiscard]] Result<Producer, Error> producer() const {
    return this->template attach<Producer, typename Ring::Writer>();
  }
  [[nodiscard]] Result<Consumer, Error> consumer() const {
    return this->template attach<Consumer, typename Ring::Reader>();
  }
  std::size_t max_producers() const noexcept { return this->ring().count(); }
};

template <typename T, typename Reader, typename Backend>
class Shared<Seqlock<T, Reader, Backend>>
    : public internal::SharedSeqlock<Shared<Seqlock<T, Reader, Backend>>, T,
                                     Reader, Backend> {
 public:
  struct Writer : Shared::SharedSeqlock::WriterBase {};
  using Shared::SharedSeqlock::SharedSeqlock;

  static Result<Shared, Error> open_read_only(std::string_view name,
                                              SharedOptions options = {}) {
    static_assert(
        !std::same_as<Reader, FetchAddReader>,
        "FetchAddReader writes as it reads, so it cannot be read-only");
    return Shared::open_as(name, options, /*writable=*/false);
  }

  [[nodiscard]] Result<Writer, Error> writer() const {
    auto made = this->make_writer();
    if (!made) return made.error();
    return Writer{*std::move(made)};
  }
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_SHARED_H_
