// The producer's operations on every typed queue.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// An rvalue whose move is deleted does not convert, but can be copied.
template <typename U, typename T>
concept Pushable = std::convertible_to<U, T> || std::same_as<U, T>;

template <ItemWriter Writer, typename Wait, typename Lease>
class BasicProducer : public Handle<Writer, Wait, Lease> {
  using T = typename Writer::Ring::value_type;
  static constexpr bool kInPlace = Writer::kTraits.in_place;

 public:
  using value_type = T;
  using BasicProducer::Handle::Handle;

  // One item. A refused argument is left untouched.

  template <typename... Args>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_emplace(Args&&... args) {
    return put(NoWait{}, std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[ACQREL_INLINE]] Result<void> emplace(Args&&... args) {
    return put(Forever{}, std::forward<Args>(args)...);
  }

  template <Pushable<T> U = T>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push(U&& item) {
    return put(NoWait{}, std::forward<U>(item));
  }
  template <Pushable<T> U = T>
  [[ACQREL_INLINE]] Result<void> push(U&& item) {
    return put(Forever{}, std::forward<U>(item));
  }
  template <Pushable<T> U = T, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_push_for(
      U&& item, std::chrono::duration<Rep, Period> limit) {
    return put(limit, std::forward<U>(item));
  }
  template <Pushable<T> U = T, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_push_until(
      U&& item, std::chrono::time_point<Clock, Duration> limit) {
    return put(limit, std::forward<U>(item));
  }

  // Many items. The result is how many went in; it is an error only if none
  // did. `pushed` is set to the same number, even if the call throws.

  [[nodiscard, ACQREL_INLINE]] Result<std::size_t> try_push_many(
      std::span<const T> items) {
    std::size_t pushed;
    return put_many(NoWait{}, items, pushed);
  }
  [[nodiscard]] Result<std::size_t> try_push_many(std::span<const T> items,
                                                  std::size_t& pushed) {
    return put_many(NoWait{}, items, pushed);
  }
  Result<std::size_t> push_many(std::span<const T> items) {
    std::size_t pushed;
    return put_many(Forever{}, items, pushed);
  }
  Result<std::size_t> push_many(std::span<const T> items, std::size_t& pushed) {
    return put_many(Forever{}, items, pushed);
  }

  // In place: get from 1 to `count` adjacent slots, fill some, and commit
  // those.

  [[nodiscard]] Result<std::span<T>> try_reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(claim_some(count, NoWait{}));
  }
  Result<std::span<T>> reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(claim_some(count, Forever{}));
  }
  Result<void> commit(std::size_t count)
    requires kInPlace
  {
    this->check_live();
    require(count <=
                clamped_distance(this->side().position(), reserved_end_, count),
            "acqrel: commit() of more than was reserved");
    if (this->state().refuses_pushes()) return Status::closed;
    this->side().advance(count);
    this->finish();
    return {};
  }

 protected:
  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> put_many(Limit limit,
                                                 std::span<const T> items,
                                                 std::size_t& pushed) {
    static_assert(std::is_copy_constructible_v<T>,
                  "a bulk push copies its items");
    constexpr bool kAll =
        std::is_same_v<Limit, Forever> || Writer::kTraits.segmented;
    pushed = 0;
    do {
      // A side with segments never waits.
      Result<std::size_t> count =
          Writer::kTraits.segmented && pushed != 0
              ? claim_some(items.size() - pushed, NoPause{})
              : claim_some(items.size() - pushed, limit);
      if (!count || *count == 0) return pushed == 0 ? count : pushed;
      std::size_t left = *count;
      const ScopeExit end([&]() ACQREL_INLINE_LAMBDA {
        pushed += *count - left;
        this->finish(left);
      });
      if constexpr (kInPlace) {
        this->side().copy_in(items.subspan(pushed, std::exchange(left, 0)));
      } else {
        for (const T* item = &items[pushed]; left != 0; --left)
          this->side().put(*item++);
      }
    } while (kAll && pushed < items.size());
    return pushed;
  }

 private:
  template <typename Limit, typename... Args>
  [[ACQREL_INLINE]] Result<void> put(Limit limit, Args&&... args) {
    Result<std::size_t> count = this->claim(UpTo{1}, limit);
    if (!count) [[unlikely]]
      return count.error();
    std::size_t left = 1;
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA { this->finish(left); });
    this->side().put(std::forward<Args>(args)...);
    left = 0;
    return {};
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> claim_some(std::size_t count,
                                                   Limit limit) {
    if (count != 0) return this->claim(UpTo{count}, limit);
    this->check_live();
    if (this->state().refuses_pushes()) return Status::closed;
    return count;
  }

  Result<std::span<T>> reserved(Result<std::size_t> count) {
    if (!count) return count.error();
    const std::span<T> room = this->side().run(*count);
    reserved_end_ = this->side().position() + room.size();
    return room;
  }

  Index reserved_end_ = this->side().position();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_
