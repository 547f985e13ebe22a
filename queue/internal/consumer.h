// The consumer handle of every typed queue.

#ifndef ACQREL_QUEUE_INTERNAL_CONSUMER_H_
#define ACQREL_QUEUE_INTERNAL_CONSUMER_H_

#include <chrono>
#include <cstddef>
#include <limits>
#include <span>
#include <type_traits>

#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/handle.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Reader, typename Wait, typename Lease>
class Consumer : public Handle<Reader, Wait, Lease> {
  using T = typename Reader::Ring::value_type;
  static constexpr bool kInPlace =
      requires(Reader reader) { reader.claimed(1); };
  static constexpr std::size_t kAll = std::numeric_limits<std::size_t>::max();

 public:
  using value_type = T;
  using Consumer::Handle::Handle;

  // One item.

  [[nodiscard, ACQREL_INLINE]] Result<T> try_pop() { return take(NoWait{}); }
  [[ACQREL_INLINE]] Result<T> pop() { return take(Forever{}); }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<T> try_pop_for(
      std::chrono::duration<Rep, Period> limit) {
    return take(limit);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<T> try_pop_until(
      std::chrono::time_point<Clock, Duration> limit) {
    return take(limit);
  }

  // Many items, assigned to the front of `items`. The result is how many.

  [[nodiscard, ACQREL_INLINE]] Result<std::size_t> try_pop_many(
      std::span<T> items) {
    return take_many(NoWait{}, items);
  }
  Result<std::size_t> pop_many(std::span<T> items) {
    return take_many(Forever{}, items);
  }

  // In place: see from 1 to `most` adjacent items, and release those done with.

  [[nodiscard]] Result<std::span<const T>> try_peek(std::size_t most = kAll)
    requires kInPlace
  {
    return look(NoWait{}, most);
  }
  Result<std::span<const T>> peek(std::size_t most = kAll)
    requires kInPlace
  {
    return look(Forever{}, most);
  }
  Result<void> release(std::size_t count)
    requires kInPlace
  {
    require(
        count <= clamped_distance(this->side().position(), peeked_end_, count),
        "acqrel: release() of more than was peeked");
    this->side().advance(count);
    this->finish();
    return {};
  }

 protected:
  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> take_many(Limit limit,
                                                  std::span<T> items) {
    static_assert(std::is_move_assignable_v<T>,
                  "a bulk pop assigns to its items");
    if (items.empty()) return std::size_t{0};
    Result<std::size_t> count = take_run(limit, items);
    if constexpr (requires { Reader::kSegmented; }) {
      while (count && *count < items.size()) {
        const auto more = take_run(NoWait{}, items.subspan(*count));
        if (!more) break;
        *count += *more;
      }
    }
    return count;
  }

 private:
  template <typename Limit>
  [[ACQREL_INLINE]] Result<T> take(Limit limit) {
    Result<std::size_t> count = this->claim(1, limit);
    if (!count) [[unlikely]]
      return count.error();
    Finally finish([this] { this->finish(); });
    return this->side().take();
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> take_run(Limit limit,
                                                 std::span<T> items) {
    Result<std::size_t> count = this->claim(items.size(), limit);
    if (!count) return count;
    Finally finish([this] { this->finish(); });
    return this->side().take_many(items, *count);
  }

  template <typename Limit>
  Result<std::span<const T>> look(Limit limit, std::size_t most) {
    if (most == 0) return std::span<const T>();
    Result<std::size_t> count = this->claim(most, limit);
    if (!count) return count.error();
    const std::span<const T> items = this->side().claimed(*count);
    peeked_end_ = this->side().position() + items.size();
    return items;
  }

  Index peeked_end_ = this->side().position();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_CONSUMER_H_
