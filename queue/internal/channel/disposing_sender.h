// A Sender whose pushes each run inside its channel's Disposal.

#ifndef ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSING_SENDER_H_
#define ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSING_SENDER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/producer.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// `End` is a producer with around(push).
template <typename End>
class DisposingSender : public End {
  using T = typename End::value_type;

 public:
  using End::End;

  template <typename... Args>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_emplace(Args&&... args) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::try_emplace(std::forward<Args>(args)...);
    });
  }
  template <typename... Args>
  [[ACQREL_INLINE]] Result<void> emplace(Args&&... args) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::emplace(std::forward<Args>(args)...);
    });
  }
  template <Pushable<T> U = T>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push(U&& item) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::try_push(std::forward<U>(item));
    });
  }
  template <Pushable<T> U = T>
    requires requires(End& end, U&& item) {
      end.try_push_no_alloc(std::forward<U>(item));
    }
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push_no_alloc(U&& item) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::try_push_no_alloc(std::forward<U>(item));
    });
  }
  template <Pushable<T> U = T>
    requires requires(End& end, U&& item) {
      end.force_push(std::forward<U>(item));
    }
  [[nodiscard]] Result<std::optional<T>> force_push(U&& item) {
    return this->around([&] { return End::force_push(std::forward<U>(item)); });
  }
  template <Pushable<T> U = T, StopToken... Token>
  [[ACQREL_INLINE]] Result<void> push(U&& item, const Token&... stop) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::push(std::forward<U>(item), stop...);
    });
  }
  template <Pushable<T> U = T, typename Limit>
  [[nodiscard]] Result<void> try_push_for(U&& item, Limit limit) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::try_push_for(std::forward<U>(item), limit);
    });
  }
  template <Pushable<T> U = T, typename Limit>
  [[nodiscard]] Result<void> try_push_until(U&& item, Limit limit) {
    return this->around([&]() ACQREL_INLINE_LAMBDA {
      return End::try_push_until(std::forward<U>(item), limit);
    });
  }
  template <ManyOf<T> Items = std::span<const T>>
  [[nodiscard]] Result<std::size_t> try_push_many(Items&& items,
                                                  PushedCount pushed = {}) {
    return this->around(
        [&] { return End::try_push_many(std::forward<Items>(items), pushed); });
  }
  template <ManyOf<T> Items = std::span<const T>>
  Result<std::size_t> push_many(Items&& items, PushedCount pushed = {}) {
    return this->around(
        [&] { return End::push_many(std::forward<Items>(items), pushed); });
  }
  template <ManyOf<T> Items = std::span<const T>, StopToken Token>
  Result<std::size_t> push_many(Items&& items, const Token& stop,
                                PushedCount pushed = {}) {
    return this->around([&] {
      return End::push_many(std::forward<Items>(items), stop, pushed);
    });
  }
  template <ManyOf<T> Items = std::span<const T>, typename Limit>
  [[nodiscard]] Result<std::size_t> try_push_many_for(Items&& items,
                                                      Limit limit,
                                                      PushedCount pushed = {}) {
    return this->around([&] {
      return End::try_push_many_for(std::forward<Items>(items), limit, pushed);
    });
  }
  template <ManyOf<T> Items = std::span<const T>, typename Limit>
  [[nodiscard]] Result<std::size_t> try_push_many_until(
      Items&& items, Limit limit, PushedCount pushed = {}) {
    return this->around([&] {
      return End::try_push_many_until(std::forward<Items>(items), limit,
                                      pushed);
    });
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_CHANNEL_DISPOSING_SENDER_H_
