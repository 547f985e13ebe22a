// The lossy broadcast algorithm: a ring of seqlocks.
//
// A slot's stamp is 2 * index + 1 while that item is written, and 2 * index + 2
// once it is whole. The writer never looks at a reader. A reader copies an item
// and then checks that the stamp has not moved.

#ifndef ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
#define ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/pacing.h"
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
class LossyRing<T, B>::Writer : public SideDefaults {
 public:
  using Ring = LossyRing;
  using Cursor = Writer;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.writes = true};

  explicit Writer(const Ring& ring) : ring_(ring), window_(ring.tail()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }
  void forget() noexcept { window_.forget(); }

  bool try_claim(UpTo wanted) const noexcept {
    return window_.covers(wanted.count) && !ring_.state().refuses_pushes();
  }

  template <typename... Args>
  void put(Args&&... args) {
    if constexpr (sizeof...(Args) == 1 &&
                  (std::is_same_v<std::remove_cvref_t<Args>, T> && ...)) {
      write(args...);
    } else {
      with_temporary<T>([this](const T& item) { write(item); },
                        std::forward<Args>(args)...);
    }
  }

  // Every slot is the writer's, so it comes here only for its first push.
  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    window_.stop = position() - 1;
    return wanted.count;
  }
  static Result<std::size_t> probe() noexcept { return std::size_t{0}; }

 private:
  void write(const T& item) noexcept {
    const Index tail = position();
    // It cannot know where the readers are, so it keeps to an eighth of the
    // ring.
    prefetch_ahead<true, Slot>(ring_.raw_slots(), tail, ring_.capacity() / 8);
    Slot& slot = ring_.slot(tail);
    slot.stamp.store(whole(tail) - 1, arch::relaxed);
    // Whoever sees a new word sees the odd stamp. Pairs with Reader::read().
    Machine::fence(arch::release);
    slot.item.write(item);
    // Publishes the item. Pairs with Reader::lead().
    slot.stamp.store(whole(tail), arch::release);
    arch::compiler_fence();  // For repair after a kill: the stamp goes first.
    window_.position = tail + 1;
    ring_.header().tail.store(tail + 1, arch::relaxed);
  }

  Ring ring_;
  Window window_;
};

template <typename T, typename B>
class LossyRing<T, B>::Reader : public SideDefaults {
 public:
  using Ring = LossyRing;
  using Cursor = Reader;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.optimistic = true};

  explicit Reader(const Ring& ring) : ring_(ring), window_(ring.tail()) {}
  Reader(const Ring& ring, WithHistory) : ring_(ring), window_(ring.oldest()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }
  std::uint64_t missed() const noexcept { return losses_.missed; }
  void forget() noexcept { window_.forget(); }

  // The limit is only a hint, so a bulk pop may pass the stop.
  bool try_claim(UpTo) const noexcept {
    return distance(position(), window_.stop) > 0 && lead() == 0;
  }

  // If it fails, the next claim reports the lag.
  bool try_read(T& item) noexcept {
    prefetch_ahead<false, Slot>(ring_.raw_slots(), position(), window_.known());
    ring_.slot(position()).item.read(item);
    // Pairs with the fence in Writer::write().
    Machine::fence(arch::acquire);
    if (stamp() != whole(position())) [[unlikely]]
      return false;
    ++window_.position;
    return true;
  }

  Result<void> read(T& item) noexcept {
    if (try_read(item)) [[likely]]
      return {};
    return catch_up();
  }

  // For a loop, which reads an item before it knows whether it will be used.
  void move_to(Index position) noexcept { window_.position = position; }

  // An item that is overwritten after the first is left for the next claim.
  Result<std::size_t> read_many(std::span<T> items) noexcept {
    std::size_t count = 0;
    do {
      // A temporary keeps torn bytes from the caller.
      if constexpr (sizeof(T) <= kMaxStackTemporary) {
        T item(blank<T>());
        if (!try_read(item)) break;
        items[count] = static_cast<AssignedFrom<T>>(item);
      } else if (!try_read(items[count])) {
        break;
      }
    } while (++count < items.size() && lead() == 0);
    if (count == 0) return catch_up();
    return count;
  }

  // The slow path.

  void pace(UpTo wanted, Pause pause) noexcept {
    if (pace_by_hint<B>(window_, ring_.capacity(),
                        std::min(wanted.count, ring_.capacity()), pause,
                        [this] { return ring_.tail(); }))
      prefetch_first<false>(ring_.raw_slots(), position(), window_.found);
  }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    const std::int64_t ahead = lead();
    if (ahead > 0) return catch_up();
    if (ahead == 0) return wanted.count;
    window_.miss();
    return Status::empty;
  }

  // A lag is left for the next claim to report.
  Result<std::size_t> probe() noexcept {
    if (lead() >= 0) return std::size_t{0};
    window_.miss();
    return Status::empty;
  }

 private:
  Index stamp() const noexcept {
    return ring_.slot(position()).stamp.load(arch::relaxed);
  }

  // Zero if the next item is whole, negative if it is yet to be, and positive
  // if it has been overwritten.
  std::int64_t lead() const noexcept {
    // Pairs with the second stamp in Writer::write().
    return distance(whole(position()),
                    ring_.slot(position()).stamp.load(arch::acquire));
  }

  // Moves to the oldest item that is still held, or a margin beyond it. The
  // tail may not yet count the item that has overwritten ours.
  [[gnu::noinline]] Status catch_up() noexcept {
    const Index head = position();
    const Index overwriter = head + (stamp() - whole(head) + 1) / 2;
    const Index tail = latest(overwriter + 1, ring_.tail());
    const Index oldest = tail - ring_.capacity();
    if (distance(head, oldest) <= 0) return Status::damaged;
    // The next push overwrites the oldest item. So a reader that takes longer
    // than a push to deal with a lag would never get another item. If it keeps
    // being overtaken, and by less than a ring, it leaves room for that.
    const Index lost = oldest - head;
    const bool is_repeated =
        distance(head, losses_.tail) > 0 && lost < ring_.capacity();
    Index& margin = losses_.margin;
    if (is_repeated && losses_.was_repeated) {
      margin = std::min<Index>(2 * (margin + lost), ring_.capacity() - 1);
    } else {
      margin = 0;
    }
    losses_.was_repeated = is_repeated;
    losses_.missed += lost + margin;
    losses_.tail = tail;
    window_ = Window(oldest + margin);
    return Status::lagged;
  }

  Ring ring_;
  Window window_;
  struct {
    std::uint64_t missed;
    Index tail;    // At the last lag. A reader that gets there has recovered.
    Index margin;  // How many items it then skipped of those still held.
    bool was_repeated;
  } losses_{0, position(), 0, false};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOSSY_RING_H_
