// The slots that one side knows to be its own: from its position to the limit
// that it last saw. All of this is private to one thread.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename R, bool Write>
class Window {
  using T = typename R::value_type;
  using Backend = typename R::Backend;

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
    const typename Pacer<Backend>::Scale scale{ring_.capacity(), per_call.count,
                                               sizeof(T)};
    if (!pacer_.should_pace(position_, scale, pause)) return;
    if constexpr (Ring::kHasCheckpoints) {
      if (per_call.count < chunk_of(ring_.capacity()))
        return pause_for_checkpoint(per_call);
    }
    pacer_.pause(scale);
  }

  // The first `count` slots after `skip`, as far as the end of the array.
  std::span<T> span(std::size_t count, std::size_t skip = 0) const noexcept {
    return ring_.slots().run(position_ + skip, count);
  }

  // Prefetches `count` slots further on, if they are ours too.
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

  [[ACQREL_INLINE]] void move_to(Index position) noexcept {
    position_ = position;
  }

  // After the side has published a move from `from` to `position`.
  [[ACQREL_INLINE]] void pass_checkpoint(
      [[maybe_unused]] Index from,
      [[maybe_unused]] Index position) const noexcept {
    if constexpr (Ring::kHasCheckpoints) {
      // Repeats the index once a chunk, and never runs ahead of it. Pairs with
      // pause_for_checkpoint().
      if ((from ^ position) > chunk_mask_)
        checkpoint<Write>().store(position, arch::release);
    }
  }

  // Takes a new limit, and returns how much of `wanted` it covers, or why not.
  [[ACQREL_INLINE]] Result<std::size_t> extend(Index limit,
                                               UpTo wanted) noexcept {
    const Index found = limit - position_;
    if (found > ring_.capacity()) [[unlikely]]
      return Status::damaged;
    limit_ = limit;
    pacer_.found(size());
    if (found == 0) return Write ? Status::full : Status::empty;
    if (wanted.count == 1)
      ring_.slots().template prefetch_all<kChangesSlots>(position_, size());
    return std::min(wanted.count, size());
  }

  // The next slot. One further on is prefetched, if it is ours too.
  [[ACQREL_INLINE]] T* next() const noexcept {
    ring_.slots().template prefetch_ahead<kChangesSlots>(
        position_, distance(position_, limit_));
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
  template <bool OfWriter>
  auto& checkpoint() const noexcept {
    return OfWriter ? ring_.header().tail_checkpoint
                    : ring_.header().head_checkpoint;
  }

  // Watching the other side's index would stall it at every item.
  [[ACQREL_INLINE]] void pause_for_checkpoint(UpTo wanted) noexcept {
    const auto* const other = &checkpoint<!Write>();
    const Index lead = Write ? ring_.capacity() : 0;
    const auto is_ready = [other, enough = position_ + wanted.count - lead] {
      return distance(enough, other->load(arch::relaxed)) >= 0;
    };
    // Pairs with pass_checkpoint(), and protects the slots up to there.
    if (pause_until<Backend>(is_ready))
      (void)extend(other->load(arch::acquire) + lead, wanted);
  }

  // Moving an element out writes to it too.
  static constexpr bool kChangesSlots =
      Write || (Ring::kMovesOut && !std::is_trivially_copyable_v<T>);
  static constexpr std::size_t kAhead = Slots<T>::kPrefetchDistance;

  Ring ring_;
  Index position_;
  Index limit_;
  Pacer<Backend> pacer_;
  Index chunk_mask_ = Index{chunk_of(ring_.capacity())} - 1;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_WINDOW_H_
