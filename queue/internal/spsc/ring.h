// The single-producer, single-consumer algorithm.
//
// The writer owns the slots from `tail` to `head + capacity`, and the reader
// those from `head` to `tail`. Each side publishes its own index with a release
// store and keeps a private copy of the other's, which it refreshes only when
// that copy says it must stop. Every operation is wait-free.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_RING_H_

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/spsc/window.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Ring>
class SpscWriter : public Window<Ring, true> {
  using T = typename Ring::value_type;
  using Element = Elements<T, typename Ring::Backend>;

 public:
  static constexpr SideTraits kTraits{
      .writes = true, .in_place = std::is_trivially_copyable_v<T>};

  explicit SpscWriter(const Ring& ring)
      : Window<Ring, true>(ring, ring.tail()) {}

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    // Pairs with SpscReader::advance(): the reader has finished with these
    // slots.
    const Index head = this->ring().header().head.load(arch::acquire);
    return this->extend(head + this->ring().capacity(), wanted);
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    const Index from = this->position();

    Element::construct(this->next(), std::forward<Args>(args)...);
    publish(from, 1);
  }

  void advance(std::size_t count) noexcept { publish(this->position(), count); }

  std::span<T> run(std::size_t count) const noexcept
    requires(kTraits.in_place)
  {
    return this->span(count);
  }

  [[ACQREL_INLINE]] void copy_in(std::span<const T> items) noexcept {
    this->for_each_run(
        items.size(),
        [&](std::span<T> to, std::size_t offset) ACQREL_INLINE_LAMBDA {
          Element::copy(to.data(), items.data() + offset, to.size());
        });
    advance(items.size());
  }

 private:
  [[ACQREL_INLINE]] void publish(Index from, std::size_t count) noexcept {
    this->move_to(from + count);
    // Publishes the slots. Pairs with SpscReader::tail().
    this->ring().header().tail.store(from + count, arch::release);
    this->pass_checkpoint(from, from + count);
  }
};

template <typename Ring>
class SpscReader : public Window<Ring, false> {
  using T = typename Ring::value_type;
  using Element = Elements<T, typename Ring::Backend>;

 public:
  static constexpr SideTraits kTraits{
      .prefetches = true, .in_place = std::is_trivially_copyable_v<T>};

  explicit SpscReader(const Ring& ring)
      : SpscReader(ring, ring.header().head) {}

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    return this->extend(tail(), wanted);
  }

  [[ACQREL_INLINE]] MoveOrCopy<T> front() const noexcept {
    return Element::moved(this->next());
  }

  [[ACQREL_INLINE]] T& lend() const noexcept {
    return Element::lent(this->next());
  }

  [[ACQREL_INLINE]] void pop_front() noexcept {
    Element::destroy(this->slot());
    advance(1);
  }

  void advance(std::size_t count) noexcept {
    const Index from = this->position();
    this->move_to(from + count);
    // Gives the slots back. Pairs with the writer's claim().
    head_->store(from + count, arch::release);
    this->pass_checkpoint(from, from + count);
  }

  // Polling the next slot's line too makes an item and its index arrive
  // together, and not one after the other.
  [[ACQREL_INLINE]] void prefetch_next() const noexcept {
    arch::prefetch_for_read(this->slot());
  }

  std::span<const T> run(std::size_t count) const noexcept
    requires(kTraits.in_place)
  {
    return this->span(count);
  }

  [[ACQREL_INLINE]] void copy_out(std::span<T> items) noexcept {
    this->for_each_run(
        items.size(),
        [&](std::span<T> from, std::size_t offset) ACQREL_INLINE_LAMBDA {
          Element::copy(items.data() + offset, from.data(), from.size());
        });
    advance(items.size());
  }

 protected:
  using Head = arch::Atomic<Index, typename Ring::Backend>;

  SpscReader(const Ring& ring, Head& head)
      : Window<Ring, false>(ring, head.load(arch::relaxed)), head_(&head) {}

  Index tail() const noexcept {
    // Pairs with SpscWriter::publish(): the elements up to here are whole.
    return this->ring().header().tail.load(arch::acquire);
  }

 private:
  Head* head_;
};

template <typename Backend>
struct SpscHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kCacheLine) arch::Atomic<Index, Backend> tail_checkpoint;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  alignas(arch::kCacheLine) arch::Atomic<Index, Backend> head_checkpoint;
};

template <typename T, typename B, std::size_t MinCapacity = 1>
class SpscRing : public RingView<SpscHeader<B>, T, MinCapacity> {
 public:
  using value_type = T;
  using Backend = B;
  using Writer = SpscWriter<SpscRing>;
  using Reader = SpscReader<SpscRing>;
  using SpscRing::RingView::RingView;
  static constexpr bool kMovesOut = true;
  static constexpr bool kHasCheckpoints = sizeof(T) > 1;  // Bytes move in bulk.

  void create(Index start, Scope scope) {
    ::new (&this->header())
        SpscHeader<B>{QueueState<B>(scope), start, start, start, start};
  }

  void destroy() noexcept {
    for (Index index = head(), end = tail(); index != end; ++index)
      Elements<T, B>::destroy(this->slots().at(index));
  }

  QueueState<B>& state() const noexcept { return this->header().state; }
  void close() const noexcept { state().close(); }
  Index head() const noexcept {
    return this->header().head.load(arch::relaxed);
  }
  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed);
  }

  std::size_t size() const noexcept {
    const Index from = head();
    return clamped_distance(from, tail(), this->capacity());
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_RING_H_
