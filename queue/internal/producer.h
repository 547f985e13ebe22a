// The producer handle of every typed queue. It adds waiting and closing to an
// algorithm's `Writer`, which claims slots and then fills them.

#ifndef ACQREL_QUEUE_INTERNAL_PRODUCER_H_
#define ACQREL_QUEUE_INTERNAL_PRODUCER_H_

#include <chrono>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/internal/waiting.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Writer, typename Wait, typename Lease>
class Producer {
  using T = typename Writer::Ring::value_type;
  static constexpr bool kInPlace =
      std::is_trivially_copyable_v<T> &&
      requires(Writer writer) { writer.claimed(1); };

 public:
  using value_type = T;

  Producer(Lease lease, const typename Writer::Ring& ring)
      : writer_(ring), lease_(std::move(lease)) {}

  // One item. A refused argument is left untouched.

  template <typename... Args>
  [[nodiscard, gnu::always_inline]] Result<void> try_emplace(Args&&... args) {
    return put(claim(1), std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[gnu::always_inline]] Result<void> emplace(Args&&... args) {
    return put(claim(1, Forever{}), std::forward<Args>(args)...);
  }

  template <std::convertible_to<T> U = T>
  [[nodiscard, gnu::always_inline]] Result<void> try_push(U&& item) {
    return try_emplace(std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T>
  [[gnu::always_inline]] Result<void> push(U&& item) {
    return emplace(std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_push_for(
      U&& item, std::chrono::duration<Rep, Period> limit) {
    return put(claim(1, limit), std::forward<U>(item));
  }
  template <std::convertible_to<T> U = T, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_push_until(
      U&& item, std::chrono::time_point<Clock, Duration> limit) {
    return put(claim(1, limit), std::forward<U>(item));
  }

  // Many items. The result is how many went in; it is an error only if none
  // did.

  [[nodiscard]] Result<std::size_t> try_push_many(std::span<const T> items) {
    if (items.empty()) return nothing();
    return put_many(claim(items.size()), items);
  }

  Result<std::size_t> push_many(std::span<const T> items) {
    if (items.empty()) return nothing();
    std::size_t pushed = 0;
    while (pushed < items.size()) {
      const auto rest = items.subspan(pushed);
      const auto count = put_many(claim(rest.size(), Forever{}), rest);
      if (!count) return pushed == 0 ? count : pushed;
      pushed += *count;
    }
    return pushed;
  }

  // In place: get from 1 to `count` adjacent slots, fill some, and commit
  // those.

  [[nodiscard]] Result<std::span<T>> try_reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(count == 0 ? nothing() : claim(count));
  }
  Result<std::span<T>> reserve(std::size_t count)
    requires kInPlace
  {
    return reserved(count == 0 ? nothing() : claim(count, Forever{}));
  }
  Result<void> commit(std::size_t count)
    requires kInPlace
  {
    require(count <= clamped_distance(writer_.position(), reserved_end_, count),
            "acqrel: commit() of more than was reserved");
    if (signals().refuses_pushes()) return Status::closed;
    writer_.advance(count);
    notify();
    return {};
  }

 private:
  auto& signals() const noexcept { return writer_.ring().signals(); }

  void notify() const noexcept {
    if constexpr (Wait::kSleeps) signals().items.notify();
  }

  Result<std::size_t> nothing() const noexcept {
    if (signals().refuses_pushes()) return Status::closed;
    return std::size_t{0};
  }

  struct Claim {
    [[gnu::always_inline]] Result<std::size_t> operator()(
        Writer& writer) const {
      if (writer.ring().signals().refuses_pushes()) [[unlikely]]
        return Status::closed;
      return writer.claim(wanted);
    }
    std::size_t wanted;
  };

  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted) {
    return Claim{wanted}(writer_);
  }

  template <typename Limit>
  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted,
                                                   Limit limit) {
    return await<Wait>(writer_, signals().room, limit, Claim{wanted});
  }

  template <typename... Args>
  [[gnu::always_inline]] Result<void> put(Result<std::size_t> count,
                                          Args&&... args) {
    if (!count) [[unlikely]]
      return count.error();
    const Finally wake([this] { notify(); });
    writer_.put(std::forward<Args>(args)...);
    return {};
  }

  Result<std::size_t> put_many(Result<std::size_t> count,
                               std::span<const T> items) {
    static_assert(std::is_copy_constructible_v<T>,
                  "a bulk push copies its items");
    if (!count) return count;
    const Finally wake([this] { notify(); });
    writer_.put_many(items.first(*count));
    return count;
  }

  Result<std::span<T>> reserved(Result<std::size_t> count) {
    if (!count) return count.error();
    const std::span<T> slots = writer_.claimed(*count);
    reserved_end_ = writer_.position() + slots.size();
    return slots;
  }

  Writer writer_;
  Index reserved_end_ = writer_.position();
  [[no_unique_address]] Lease lease_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_PRODUCER_H_
