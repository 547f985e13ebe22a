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

template <typename B>
using BroadcastCore = SubscribedCore<BroadcastHeader<B>, B>;

template <typename B>
class BroadcastTail : public OwningCursor<BroadcastCore<B>, true> {
 public:
  using Cursor = BroadcastTail;

  explicit BroadcastTail(const BroadcastCore<B>& ring)
      : BroadcastTail::OwningCursor(ring, ring.tail()) {}

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    Slowest slowest{};
    Result<std::size_t> room = this->claim_within(wanted, [&] {
      slowest = find_slowest();
      // A joiner may show an old head for a moment. What was ours stays ours.
      return latest(slowest.head + this->ring_.capacity(), this->window_.stop);
    });
    if (room == Status::full && slowest.is_joining) return Status::busy;
    return room;
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

 private:
  Slowest find_slowest() const noexcept {
    const auto& header = this->ring_.header();
    if (header.has_collector.load(arch::relaxed) == 0)
      return slowest_of(this->ring_.subscriptions(), this->position());
    // Pairs with BasicCollector::collect(), which speaks for every reader.
    return {header.head.load(arch::acquire),
            header.is_joining.load(arch::relaxed) != 0};
  }
};

template <typename B>
class BroadcastHead : public StagedCursor<BroadcastCore<B>> {
 public:
  using Cursor = BroadcastHead;
  using BroadcastHead::StagedCursor::StagedCursor;

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    return this->claim_within(
        wanted, [this] { return this->behind_stages(this->published()); });
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  bool is_busy() const noexcept {
    return this->has_stages() && this->ring_.tail() != this->position();
  }
};

template <typename T, typename B>
class BroadcastRing : public SubscribedRing<BroadcastCore<B>, T> {
  using Element = Elements<T, B>;

 public:
  using BroadcastRing::SubscribedRing::SubscribedRing;
  class Writer;
  using Reader = SubscribedReader<BroadcastRing, BroadcastHead<B>>;

  void create(Index start, Scope scope) {
    ::new (&this->header())
        BroadcastHeader<B>{QueueState<B>(scope), start, start, start, 0, 0};
    this->create_subscriptions();
  }

  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = this->header().oldest_alive; index != this->tail();
           ++index)
        Element::destroy(this->slots().at(index));
    }
  }
};

template <typename T, typename B>
class BroadcastRing<T, B>::Writer
    : public SpscWriter<BroadcastRing, BroadcastTail<B>> {
 public:
  using Writer::SpscWriter::SpscWriter;

  template <typename... Args>
  void put(Args&&... args) {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      Index& oldest = this->ring_.header().oldest_alive;
      if (oldest + this->ring_.capacity() == this->position()) {
        Element::destroy(this->slot(oldest));
        ++oldest;
      }
    }
    Writer::SpscWriter::put(std::forward<Args>(args)...);
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_RING_H_
