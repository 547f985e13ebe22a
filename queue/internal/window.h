// The slots that one side knows to be its own: from its position to the limit
// that it last saw. All of this is private to one thread.

#ifndef ACQREL_QUEUE_INTERNAL_WINDOW_H_
#define ACQREL_QUEUE_INTERNAL_WINDOW_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>

#include "acqrel/queue/internal/elements.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/pacing.h"
#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename Backend>
class Window {
 public:
  Window(Slots<T> slots, Index position)
      : slots_(slots), position_(position), limit_(position) {}

  Index position() const noexcept { return position_; }
  std::size_t size() const noexcept {
    return static_cast<std::size_t>(limit_ - position_);
  }

  // Takes a new limit, and returns how much of `wanted` it covers, or `none`.
  [[ACQREL_INLINE]] Result<std::size_t> extend(Index limit, std::size_t wanted,
                                               Status none) noexcept {
    const Index found = limit - position_;
    if (found > slots_.capacity()) [[unlikely]]
      return Status::damaged;
    limit_ = limit;
    batch_ = size();
    if (found == 0) return none;
    return std::min(wanted, size());
  }

  // Before a claim of `wanted`, by a caller that uses about `per_call` each
  // time.
  [[ACQREL_INLINE]] void pace(std::size_t wanted,
                              std::size_t per_call) const noexcept {
    if (size() < wanted) [[unlikely]] {
      pause_after<sizeof(T)>(batch_, per_call, slots_.capacity());
    }
  }

  // For a reader that waits. Polling the next slot's line too makes an item and
  // its index arrive together, and not one after the other.
  [[ACQREL_INLINE]] void expect() const noexcept {
    arch::prefetch_for_read(slots_.at(position_));
  }

  // Returns the new position.
  Index advance(std::size_t count) noexcept { return position_ += count; }

  // The next slot. One further on is prefetched, if it is ours too.
  [[ACQREL_INLINE]] T* to_write() const noexcept {
    if (should_prefetch()) {
      for (std::size_t ahead = kAhead; ahead >= kNearest; ahead /= 2)
        slots_.template prefetch<true>(position_ + ahead);
    }
    return slots_.at(position_);
  }
  [[ACQREL_INLINE]] T* to_read() const noexcept {
    if (should_prefetch()) slots_.template prefetch<false>(position_ + kAhead);
    return slots_.at(position_);
  }

  // The same for the next `count` slots.
  template <bool Write>
  [[ACQREL_INLINE]] void prefetch(std::size_t count) const noexcept {
    if (size() > kAhead + count)
      slots_.template prefetch<Write>(position_ + kAhead, count);
  }

  // The first `count` slots after `skip`, as far as the end of the array.
  std::span<T> run(std::size_t count, std::size_t skip = 0) const noexcept {
    return slots_.run(position_ + skip, count);
  }

  // At most two copies each, for trivially copyable elements.
  void copy_in(std::span<const T> items) const noexcept {
    const std::span<T> first = run(items.size());
    Element::copy(first.data(), items.data(), first.size());
    if (const auto rest = items.subspan(first.size()); !rest.empty()) {
      Element::copy(slots_.at(0), rest.data(), rest.size());
    }
  }
  void copy_out(std::span<T> items) const noexcept {
    const std::span<T> first = run(items.size());
    Element::copy(items.data(), first.data(), first.size());
    if (const auto rest = items.subspan(first.size()); !rest.empty()) {
      Element::copy(rest.data(), slots_.at(0), rest.size());
    }
  }

 private:
  using Element = Elements<T, Backend>;
  static constexpr std::size_t kAhead = Slots<T>::kPrefetchDistance;
  // The hardware prefetcher of a reader that is close behind takes lines back,
  // so a writer asks again as they come nearer. That pays only for small items.
  static constexpr std::size_t kNearest = sizeof(T) <= 8 ? kAhead / 8 : kAhead;

  // Small elements share a line, which needs fetching only once.
  [[ACQREL_INLINE]] bool should_prefetch() const noexcept {
    constexpr std::size_t kPerLine =
        std::bit_floor(std::max<std::size_t>(arch::kCacheLine / sizeof(T), 1));
    return position_ % kPerLine == 0 && size() > kAhead;
  }

  Slots<T> slots_;
  Index position_;
  Index limit_;
  std::size_t batch_ = 0;  // What the last look found.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WINDOW_H_
