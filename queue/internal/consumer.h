// The consumer handle of every typed queue. It adds waiting and closing to an
// algorithm's `Reader`, which claims slots and then empties them.

#ifndef ACQREL_QUEUE_INTERNAL_CONSUMER_H_
#define ACQREL_QUEUE_INTERNAL_CONSUMER_H_

#include <chrono>
#include <cstddef>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/internal/waiting.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Reader, typename Wait, typename Lease>
class Consumer {
  using T = typename Reader::Ring::value_type;
  static constexpr bool kInPlace =
      std::is_trivially_copyable_v<T> &&
      requires(Reader reader) { reader.claimed(1); };
  static constexpr std::size_t kAll = std::numeric_limits<std::size_t>::max();

 public:
  using value_type = T;

  Consumer(Lease lease, const typename Reader::Ring& ring)
      : reader_(ring), lease_(std::move(lease)) {}

  // One item.

  [[nodiscard, gnu::always_inline]] Result<T> try_pop() {
    return take(claim(1));
  }
  [[gnu::always_inline]] Result<T> pop() { return take(claim(1, Forever{})); }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<T> try_pop_for(
      std::chrono::duration<Rep, Period> limit) {
    return take(claim(1, limit));
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<T> try_pop_until(
      std::chrono::time_point<Clock, Duration> limit) {
    return take(claim(1, limit));
  }

  // Many items, assigned to the front of `items`. The result is how many.

  [[nodiscard]] Result<std::size_t> try_pop_many(std::span<T> items) {
    if (items.empty()) return std::size_t{0};
    return take_many(claim(items.size()), items);
  }
  Result<std::size_t> pop_many(std::span<T> items) {
    if (items.empty()) return std::size_t{0};
    return take_many(claim(items.size(), Forever{}), items);
  }

  // In place: see from 1 to `most` adjacent items, and release those done with.

  [[nodiscard]] Result<std::span<const T>> try_peek(std::size_t most = kAll)
    requires kInPlace
  {
    return most == 0 ? std::span<const T>() : peeked(claim(most));
  }
  Result<std::span<const T>> peek(std::size_t most = kAll)
    requires kInPlace
  {
    return most == 0 ? std::span<const T>() : peeked(claim(most, Forever{}));
  }
  Result<void> release(std::size_t count)
    requires kInPlace
  {
    require(count <= clamped_distance(reader_.position(), peeked_end_, count),
            "acqrel: release() of more than was peeked");
    reader_.advance(count);
    notify();
    return {};
  }

 private:
  auto& signals() const noexcept { return reader_.ring().signals(); }

  void notify() const noexcept {
    if constexpr (Wait::kSleeps) signals().room.notify();
  }

  struct Claim {
    [[gnu::always_inline]] Result<std::size_t> operator()(
        Reader& reader) const {
      Result<std::size_t> count = reader.claim(wanted);
      if (count == Status::empty && reader.ring().signals().is_closed())
          [[unlikely]] {
        // Look again: a push may have come between the two loads.
        count = reader.claim(wanted);
        if (count == Status::empty) return Status::closed;
      }
      return count;
    }
    std::size_t wanted;
  };

  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted) {
    return Claim{wanted}(reader_);
  }

  template <typename Limit>
  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted,
                                                   Limit limit) {
    return await<Wait>(reader_, signals().items, limit, Claim{wanted});
  }

  [[gnu::always_inline]] Result<T> take(Result<std::size_t> count) {
    if (!count) [[unlikely]]
      return count.error();
    const Finally wake([this] { notify(); });
    return reader_.take();
  }

  Result<std::size_t> take_many(Result<std::size_t> count, std::span<T> items) {
    static_assert(std::is_move_assignable_v<T>,
                  "a bulk pop assigns to its items");
    if (!count) return count;
    const Finally wake([this] { notify(); });
    reader_.take_many(items.first(*count));
    return count;
  }

  Result<std::span<const T>> peeked(Result<std::size_t> count) {
    if (!count) return count.error();
    const std::span<const T> items = reader_.claimed(*count);
    peeked_end_ = reader_.position() + items.size();
    return items;
  }

  Reader reader_;
  Index peeked_end_ = reader_.position();
  [[no_unique_address]] Lease lease_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_CONSUMER_H_
