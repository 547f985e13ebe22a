// The producer handle of every typed queue.

#ifndef ACQREL_QUEUE_INTERNAL_PRODUCER_H_
#define ACQREL_QUEUE_INTERNAL_PRODUCER_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/handle.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Writer, typename Wait, typename Lease>
class Producer : public Handle<Writer, Wait, Lease> {
  using T = typename Writer::Ring::value_type;
  static constexpr bool kInPlace =
      requires(Writer writer) { writer.claimed(1); };

 public:
  using value_type = T;
  using Producer::Handle::Handle;

  // One item. A refused argument is left untouched.

  template <typename... Args>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_emplace(Args&&... args) {
    return put(NoWait{}, std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[ACQREL_INLINE]] Result<void> emplace(Args&&... args) {
    return put(Forever{}, std::forward<Args>(args)...);
  }

  template <std::convertible_to<T> U = T>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push(U&& item) {
    return put(NoWait{}, std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T>
  [[ACQREL_INLINE]] Result<void> push(U&& item) {
    return put(Forever{}, std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_push_for(
      U&& item, std::chrono::duration<Rep, Period> limit) {
    return put(limit, std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_push_until(
      U&& item, std::chrono::time_point<Clock, Duration> limit) {
    return put(limit, std::forward<U>(item));
  }

  // Many items. The result is how many went in; it is an error only if none
  // did.

  [[nodiscard, ACQREL_INLINE]] Result<std::size_t> try_push_many(
      std::span<const T> items) {
    if constexpr (requires { Writer::kSegmented; }) {
      return push_many(items);  // It never waits.
    } else {
      return put_many(NoWait{}, items);
    }
  }

  Result<std::size_t> push_many(std::span<const T> items) {
    std::size_t pushed = 0;
    do {
      auto count = put_many(Forever{}, items.subspan(pushed));
      if (!count) return pushed == 0 ? count : pushed;
      pushed += *count;
    } while (pushed < items.size());
    return pushed;
  }

  // In place: get from 1 to `count` adjacent slots, fill some, and commit
  // those.

  [[nodiscard]] Result<std::span<T>> try_reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(some(count, NoWait{}));
  }
  Result<std::span<T>> reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(some(count, Forever{}));
  }
  Result<void> commit(std::size_t count)
    requires kInPlace
  {
    require(count <=
                clamped_distance(this->side().position(), reserved_end_, count),
            "acqrel: commit() of more than was reserved");
    if (this->signals().refuses_pushes()) return Status::closed;
    this->side().advance(count);
    this->finish();
    return {};
  }

 protected:
  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> put_many(Limit limit,
                                                 std::span<const T> items) {
    static_assert(std::is_copy_constructible_v<T>,
                  "a bulk push copies its items");
    Result<std::size_t> count = some(items.size(), limit);
    if (!count || *count == 0) return count;
    Finally finish([this] { this->finish(); });
    this->side().put_many(items.first(*count));
    return count;
  }

 private:
  template <typename Limit, typename... Args>
  [[ACQREL_INLINE]] Result<void> put(Limit limit, Args&&... args) {
    Result<std::size_t> count = this->claim(1, limit);
    if (!count) [[unlikely]]
      return count.error();
    Finally finish([this] { this->finish(); });
    this->side().put(std::forward<Args>(args)...);
    return {};
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> some(std::size_t wanted, Limit limit) {
    if (wanted != 0) return this->claim(wanted, limit);
    if (this->signals().refuses_pushes()) return Status::closed;
    return std::size_t{0};
  }

  Result<std::span<T>> reserved(Result<std::size_t> count) {
    if (!count) return count.error();
    const std::span<T> slots = this->side().claimed(*count);
    reserved_end_ = this->side().position() + slots.size();
    return slots;
  }

  Index reserved_end_ = this->side().position();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_PRODUCER_H_
