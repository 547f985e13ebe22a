// The single-producer, single-consumer algorithm.
//
// The writer owns the slots from `tail` to `head + capacity`, and the reader
// those from `head` to `tail`. Each side publishes its own index with a release
// store, and looks at the other's only when it has used up the slots that it
// knew of. That part is in cursor.h. Every operation is wait-free.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/spsc/cursor.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/storage/elements.h"

namespace acqrel::internal {

// The slots at a cursor, as items.
template <typename R, typename C>
class TypedCursor : public C {
 public:
  using Ring = R;
  using C::C;

 protected:
  using T = typename Ring::value_type;
  using Element = Elements<T, typename Ring::Backend>;

  T* slot(Index index) const noexcept {
    return this->ring_.raw_slots().template as<T>(index);
  }

  // Whether the window has `count` slots. It prefetches if it has many more.
  [[ACQREL_INLINE]] bool has(std::size_t count) const noexcept {
    const Window& window = this->window_;
    prefetch_ahead<C::kWritesSlots, T>(this->ring_.raw_slots(), window.position,
                                       window.size(), count);
    return window.covers(count);
  }

  // Up to `count` slots after the first `skip`, as far as the end of the array.
  std::span<T> span(std::size_t count, std::size_t skip = 0) const noexcept {
    return Slots<T>(slot(0), this->ring_.capacity())
        .run(this->window_.position + skip, count);
  }
};

template <typename Ring, typename C>
class SpscWriter : public TypedCursor<Ring, C> {
  using T = typename Ring::value_type;
  using Element = typename SpscWriter::TypedCursor::Element;

 public:
  using SpscWriter::TypedCursor::TypedCursor;

  // A push is try_claim() and put(), and then a look for sleepers.

  bool try_claim(UpTo wanted) const noexcept {
    if (!this->has(wanted.count)) [[unlikely]]
      return false;
    return !this->ring_.state().refuses_pushes();
  }

  template <typename... Args>
  void put(Args&&... args) {
    const Index tail = this->window_.position;
    Element::construct(this->slot(tail), std::forward<Args>(args)...);
    publish(tail + 1);
  }

  void publish(Index tail) noexcept {
    this->window_.position = tail;
    // Publishes the slots. Pairs with the reader's published().
    this->ring_.header().tail.store(tail, arch::release);
  }

  // Many slots at a time.

  std::span<T> run(std::size_t count) const noexcept
    requires std::is_trivially_copyable_v<T>
  {
    return this->span(count);
  }
  void advance(std::size_t count) noexcept {
    publish(this->position() + count);
  }

  void copy_in(std::span<const T> items) noexcept
    requires std::is_trivially_copyable_v<T>
  {
    const std::span<T> first = this->span(items.size());
    const std::size_t rest = items.size() - first.size();
    Element::copy(first.data(), items.data(), first.size());
    if (rest != 0)
      Element::copy(this->slot(0), items.data() + first.size(), rest);
    advance(items.size());
  }
};

template <typename Ring, typename C>
class SpscReader : public TypedCursor<Ring, C> {
  using T = typename Ring::value_type;
  using Element = typename SpscReader::TypedCursor::Element;

 public:
  using SpscReader::TypedCursor::TypedCursor;

  // A pop is try_claim(), front() and pop_front(), and then a look for
  // sleepers.

  bool try_claim(UpTo wanted) const noexcept { return this->has(wanted.count); }

  MoveOrCopy<T> front() const noexcept {
    return Element::moved(this->slot(this->window_.position));
  }

  void pop_front() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>)
      Element::destroy(this->slot(this->window_.position));
    advance(1);
  }

  void advance(std::size_t count) noexcept {
    const Index head = this->window_.position + count;
    this->window_.position = head;
    // One call that uses most of a look shows a lone message, however small the
    // calls around it are.
    if (count != 1 && count > this->window_.found / 2) this->window_.found = 0;
    give_back(this->head(), head);
  }

  // In place, and many slots at a time.

  T& lend() const noexcept {
    return Element::lent(this->slot(this->window_.position));
  }

  std::span<const T> run(std::size_t count) const noexcept {
    return this->span(count);
  }

  void copy_out(std::span<T> items) noexcept
    requires std::is_trivially_copyable_v<T>
  {
    const std::span<T> first = this->span(items.size());
    const std::size_t rest = items.size() - first.size();
    Element::copy(items.data(), first.data(), first.size());
    if (rest != 0)
      Element::copy(items.data() + first.size(), this->slot(0), rest);
    advance(items.size());
  }
};

template <typename T, typename B, std::size_t MinCapacity = 1>
class SpscRing : public RingView<SpscHeader<B>, T, MinCapacity, SpscCore<B>> {
 public:
  using value_type = T;
  using Writer = SpscWriter<SpscRing, SpscCursor<B, true>>;
  using Reader =
      SpscReader<SpscRing,
                 SpscCursor<B, false, !std::is_trivially_copyable_v<T>>>;
  using SpscRing::RingView::RingView;

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = this->head(); index != this->tail(); ++index)
        Elements<T, B>::destroy(this->slots().at(index));
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
