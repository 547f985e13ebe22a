// The slots that one side knows to be its own: from its position to the limit
// that it last saw. All of this is private to one thread.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_

#include <algorithm>
#include <cstddef>
#include <span>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename R>
class Window {
  using T = typename R::value_type;

 public:
  using Ring = R;

  Window(const Ring& ring, Index position)
      : ring_(ring), position_(position), limit_(position), pacer_(position) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return position_; }
  bool covers(UpTo wanted) const noexcept { return size() >= wanted.count; }
  void forget() noexcept { limit_ = position_; }

  // For a caller that uses about `per_call` slots each time.
  [[ACQREL_INLINE]] void prepare(UpTo per_call, Pause pause) noexcept {
    pacer_.pace(position_, {ring_.capacity(), per_call.count, sizeof(T)},
                pause);
  }

  // The first `count` slots after `skip`, as far as the end of the array.
  std::span<T> span(std::size_t count, std::size_t skip = 0) const noexcept {
    return ring_.slots().run(position_ + skip, count);
  }

  // Prefetches `count` slots further on, if they are ours too.
  template <bool Write>
  [[ACQREL_INLINE]] void prefetch(std::size_t count) const noexcept {
    if (size() > kAhead + count)
      ring_.slots().template prefetch<Write>(position_ + kAhead, count);
  }

 protected:
  std::size_t size() const noexcept {
    return static_cast<std::size_t>(limit_ - position_);
  }
  Index limit() const noexcept { return limit_; }
  T* slot() const noexcept { return ring_.slots().at(position_); }

  Index move_to(Index position) noexcept { return position_ = position; }

  // Takes a new limit, and returns how much of `wanted` it covers, or why not.
  template <bool Write>
  [[ACQREL_INLINE]] Result<std::size_t> extend(Index limit,
                                               UpTo wanted) noexcept {
    const Index found = limit - position_;
    if (found > ring_.capacity()) [[unlikely]]
      return Status::damaged;
    limit_ = limit;
    pacer_.found(size());
    if (found == 0) return Write ? Status::full : Status::empty;
    if (wanted.count == 1)
      ring_.slots().template prefetch_all<Write>(position_, size());
    return std::min(wanted.count, size());
  }

  // The next slot. One further on is prefetched, if it is ours too.
  template <bool Write>
  [[ACQREL_INLINE]] T* next() const noexcept {
    ring_.slots().template prefetch_ahead<Write>(position_,
                                                 distance(position_, limit_));
    return slot();
  }

  // Calls copy(slots, offset) for the one or two runs that hold `count` slots.
  [[ACQREL_INLINE]] void for_each_run(std::size_t count,
                                      auto copy) const noexcept {
    const std::span<T> first = span(count);
    copy(first, std::size_t{0});
    if (first.size() != count)
      copy(span(count - first.size(), first.size()), first.size());
  }

 private:
  static constexpr std::size_t kAhead = Slots<T>::kPrefetchDistance;

  Ring ring_;
  Index position_;
  Index limit_;
  Pacer pacer_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_
