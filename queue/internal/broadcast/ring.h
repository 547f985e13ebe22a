// The broadcast algorithm: the SPSC one, with a head for each subscriber.
//
// The writer's limit follows the slowest head, which it looks for only when the
// limit runs out. A reader's limit is the tail, or the head of a stage before
// it. An element lives until its slot is needed again.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/broadcast/subscribed_ring.h"
#include "acqrel/queue/internal/spsc/ring.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Backend>
struct BroadcastHeader {
  Index tail_index() const noexcept { return tail.load(arch::relaxed); }

  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  Index oldest_alive;  // The writer's, for elements with a destructor.
  // The collector's copy of the slowest head.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  arch::Atomic<std::uint32_t, Backend> has_collector;
  arch::Atomic<std::uint32_t, Backend> is_joining;
};

template <typename T, typename B>
class BroadcastRing : public SubscribedRing<BroadcastHeader<B>, T, B> {
  using Element = Elements<T, B>;

 public:
  using BroadcastRing::SubscribedRing::SubscribedRing;
  class Writer;
  class Reader;

  void create(Index start, Scope scope) {
    ::new (&this->header())
        BroadcastHeader<B>{QueueState<B>(scope), start, start, start, 0, 0};
    std::ranges::uninitialized_default_construct(this->subscriptions());
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = this->header().oldest_alive; index != this->tail();
           ++index)
        Element::destroy(this->slots().at(index));
    }
  }

  void close() const noexcept { this->state().close(); }
};

template <typename T, typename B>
class BroadcastRing<T, B>::Writer : public SpscWriter<BroadcastRing> {
 public:
  using Writer::SpscWriter::SpscWriter;

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    const Slowest slowest = find_slowest(this->ring(), this->position());
    // A joiner may show an old head for a moment. What was ours stays ours.
    Result<std::size_t> room = this->extend(
        latest(slowest.head + this->ring().capacity(), this->limit()), wanted);
    return room == Status::full && slowest.is_joining ? Status::busy : room;
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      if (Index& oldest = this->ring().header().oldest_alive;
          oldest + this->ring().capacity() == this->position()) {
        Element::destroy(this->slot());
        ++oldest;
      }
    }
    Writer::SpscWriter::put(std::forward<Args>(args)...);
  }

 private:
  [[gnu::noinline]] static Slowest find_slowest(BroadcastRing ring,
                                                Index tail) noexcept {
    const auto& header = ring.header();
    if (header.has_collector.load(arch::relaxed) == 0)
      return slowest_of(ring.subscriptions(), tail);
    // Pairs with BasicCollector::collect(), which speaks for every reader.
    return {header.head.load(arch::acquire),
            header.is_joining.load(arch::relaxed) != 0};
  }
};

template <typename T, typename B>
class BroadcastRing<T, B>::Reader : public StagedReader<BroadcastRing> {
 public:
  using Reader::StagedReader::StagedReader;

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    return this->extend(this->behind_stages(this->tail()), wanted);
  }

  bool is_busy() const noexcept {
    return this->has_stages() && this->ring().tail() != this->position();
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
