// The lossy broadcast algorithm: a ring of seqlocks.
//
// A slot's stamp is 2 * index + 1 while that item is written, and 2 * index + 2
// once it is whole. The writer never looks at a reader. A reader copies an item
// and then checks that the stamp has not moved.

#ifndef ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
#define ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/lookahead.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

struct WithHistory {};

template <typename Backend>
struct LossyHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  Index first;
};

template <typename T, typename Backend>
struct LossySlot {
  arch::Atomic<Index, Backend> stamp;
  AtomicWords<T, Backend> item;
};

template <typename T, typename B>
class LossyRing : public RingView<LossyHeader<B>, LossySlot<T, B>> {
  using Slot = LossySlot<T, B>;
  using Machine = arch::internal::Machine<B>;
  static constexpr std::size_t kAhead = Slots<Slot>::kPrefetchDistance;

 public:
  using value_type = T;
  using Backend = B;
  using LossyRing::RingView::RingView;
  class Writer;
  class Reader;

  static constexpr Index whole(Index index) { return 2 * index + 2; }

  void create(Index start, Scope scope) {
    ::new (&this->header()) LossyHeader<B>{QueueState<B>(scope), start, start};
    for (Index index = start - this->capacity(); index != start; ++index)
      (::new (&slot(index)) Slot)->stamp.store(whole(index), arch::relaxed);
  }
  void destroy() noexcept {}

  QueueState<B>& state() const noexcept { return this->header().state; }
  void close() const noexcept { state().close(); }
  Slot& slot(Index index) const noexcept { return *this->slots().at(index); }
  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed);
  }
  Index oldest() const noexcept {
    const Index end = tail();
    return end - clamped_distance(this->header().first, end, this->capacity());
  }
  std::size_t size() const noexcept {
    return clamped_distance(this->header().first, tail(), this->capacity());
  }
};

template <typename T, typename B>
class LossyRing<T, B>::Writer {
 public:
  using Ring = LossyRing;
  static constexpr SideTraits kTraits{.writes = true};

  explicit Writer(const Ring& ring) : ring_(ring), tail_(ring.tail()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return tail_; }
  bool covers(UpTo) const noexcept { return prefetches_; }
  void forget() noexcept { prefetches_ = false; }
  static void prepare(UpTo, Pause) noexcept {}
  static Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    return wanted.count;
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    if constexpr (sizeof...(Args) == 1 &&
                  (std::is_same_v<std::remove_cvref_t<Args>, T> && ...)) {
      write(args...);
    } else {
      with_temporary<T>([this](const T& item) { write(item); },
                        std::forward<Args>(args)...);
    }
  }

 private:
  [[ACQREL_INLINE]] void write(const T& item) noexcept {
    if (prefetches_) ring_.slots().template prefetch<true>(tail_ + kAhead);
    Slot& slot = ring_.slot(tail_);
    slot.stamp.store(whole(tail_) - 1, arch::relaxed);
    // Whoever sees a new word sees the odd stamp. Pairs with Reader::read().
    Machine::fence(arch::release);
    slot.item.write(item);
    // Publishes the item. Pairs with Reader::lead().
    slot.stamp.store(whole(tail_), arch::release);
    arch::compiler_fence();  // For repair after a kill: the stamp goes first.
    ring_.header().tail.store(++tail_, arch::relaxed);
  }

  Ring ring_;
  Index tail_;
  // In a small ring the line ahead may be one that a reader is on.
  bool prefetches_ = ring_.capacity() >= 8 * kAhead;
};

template <typename T, typename B>
class LossyRing<T, B>::Reader {
 public:
  using Ring = LossyRing;
  static constexpr SideTraits kTraits{.probes = true, .optimistic = true};

  explicit Reader(const Ring& ring)
      : ring_(ring), head_(ring.tail()), lookahead_(head_) {}
  Reader(const Ring& ring, WithHistory)
      : ring_(ring), head_(ring.oldest()), lookahead_(head_) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return head_; }
  std::uint64_t missed() const noexcept { return missed_; }
  bool covers(UpTo wanted) const noexcept {
    return lookahead_.covers(head_, wanted.count);
  }
  void forget() noexcept { lookahead_.forget(head_); }
  [[ACQREL_INLINE]] void prepare(UpTo wanted, Pause pause) noexcept {
    ring_.slots().template prefetch_all<false>(
        head_, lookahead_.look(
                   head_, wanted.count, ring_.capacity(), pause,
                   [this] { return ring_.tail(); }, nullptr));
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    const std::int64_t ahead = lead();
    if (ahead > 0) [[unlikely]]
      return catch_up();
    if (ahead < 0) {
      lookahead_.miss();
      return Status::empty;
    }

    return wanted.count;
  }

  // A lag is left for the next claim to report.
  Result<std::size_t> probe(auto) noexcept {
    if (lead() >= 0) return std::size_t{0};
    return lookahead_.miss(), Status::empty;
  }

  [[ACQREL_INLINE]] Result<void> read(T& item) noexcept {
    ring_.slots().template prefetch_ahead<false>(head_,
                                                 lookahead_.known(head_));
    ring_.slot(head_).item.read(item);
    // Pairs with the fence in Writer::write().
    Machine::fence(arch::acquire);
    if (stamp() != whole(head_)) [[unlikely]]
      return catch_up();
    ++head_;
    return {};
  }

  // An item that is overwritten after the first is left for the next claim.
  Result<std::size_t> read_many(std::span<T> items) noexcept {
    std::size_t count = 0;
    do {
      Reader next = *this;
      Result<void> read;
      // A temporary keeps torn bytes from the caller.
      if constexpr (sizeof(T) <= kMaxStackTemporary) {
        T item(blank<T>());
        read = next.read(item);
        if (read) items[count] = static_cast<AssignedFrom<T>>(item);
      } else {
        read = next.read(items[count]);
      }
      if (!read && count != 0) break;
      *this = next;
      if (!read) return read.error();
    } while (++count < items.size() && lead() == 0);
    return count;
  }

 private:
  Index stamp() const noexcept {
    return ring_.slot(head_).stamp.load(arch::relaxed);
  }

  // Zero if the next item is whole, negative if it is yet to be, and positive
  // if it has been overwritten.
  std::int64_t lead() const noexcept {
    // Pairs with the second stamp in Writer::write().
    return distance(whole(head_), ring_.slot(head_).stamp.load(arch::acquire));
  }

  // Moves to the oldest item that is still held. The tail may not yet count the
  // item that has overwritten ours.
  [[ACQREL_INLINE]] Status catch_up() noexcept {
    const Index overwriter = head_ + (stamp() - whole(head_) + 1) / 2;
    const Index oldest =
        latest(overwriter + 1, ring_.tail()) - ring_.capacity();
    if (distance(head_, oldest) <= 0) return Status::damaged;
    missed_ += oldest - std::exchange(head_, oldest);
    return Status::lagged;
  }

  Ring ring_;
  Index head_;
  std::uint64_t missed_ = 0;
  Lookahead<B, Slot> lookahead_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
