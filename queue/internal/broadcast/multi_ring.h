// Broadcast from many producers, after the LMAX Disruptor's sequencer.
//
// A producer claims slots by moving the tail, as far as the slowest head
// allows, and publishes each through its stamp. A reader's limit is the first
// slot that is not yet stamped. The stamps lie apart, so that the items stay
// adjacent.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_MULTI_RING_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_MULTI_RING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/broadcast/subscribed_ring.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Backend>
struct MultiBroadcastHeader {
  Index tail_index() const noexcept { return tail.load(arch::relaxed) / 2; }

  QueueState<Backend> state;
  // Twice the index, and kSealed. An index would take 292 years to wrap at one
  // a nanosecond.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
};

template <typename B>
class MultiBroadcastCore : public SubscribedCore<MultiBroadcastHeader<B>, B> {
 public:
  using Stamp = arch::Atomic<Index, B>;

  // A slot's stamps. A hole was claimed, and will never be filled.
  static constexpr Index full(Index index) { return 2 * index; }
  static constexpr Index hole(Index index) { return 2 * index + 1; }

  using MultiBroadcastCore::SubscribedCore::SubscribedCore;

  void create(Index /*start*/, Scope scope) {
    ::new (&this->header()) MultiBroadcastHeader<B>{QueueState<B>(scope), 0};
    this->create_subscriptions();
    for (Index index = Index{0} - this->capacity(); index != 0; ++index)
      ::new (&stamp(index)) Stamp(hole(index));
  }
  void close() const noexcept {
    this->header().tail.fetch_or(kSealed, arch::relaxed);
    this->state().close();
  }

  Stamp& stamp(Index index) const noexcept {
    return stamps_[index & this->raw_slots().mask];
  }

  RawSlots raw_stamps() const noexcept {
    return {reinterpret_cast<std::byte*>(stamps_), this->raw_slots().mask,
            sizeof(Stamp)};
  }

  // Negative until the slot's producer has finished, and then 0, or 1 for a
  // hole.
  std::int64_t lead(Index index) const noexcept {
    // Pairs with publish(), and protects the item.
    return distance(full(index), stamp(index).load(arch::acquire));
  }
  // Pairs with lead().
  void publish(Index index, Index value) const noexcept {
    stamp(index).store(value, arch::release);
  }

 protected:
  Stamp* stamps_ = nullptr;
};

template <typename B>
class MultiBroadcastTail : public OwningCursor<MultiBroadcastCore<B>, true> {
 public:
  using Cursor = MultiBroadcastTail;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.writes = true,
                                                       .competes = true};

  explicit MultiBroadcastTail(const MultiBroadcastCore<B>& ring)
      : MultiBroadcastTail::OwningCursor(ring, ring.tail()) {}

  template <typename Intent = NoIntent>
  bool try_claim(UpTo wanted, Intent intent = {}) noexcept {
    return wanted.count == 1 && this->window_.covers(1) &&
           is_finished(this->position()) && take(1, intent);
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> claim(UpTo wanted, Pause pause,
                            Intent intent = {}) noexcept {
    for (Backoff<B> backoff;; backoff.pause(pause)) {
      Result<std::size_t> count = find_room(wanted.count);
      if (!count || take(*count, intent)) return count;
    }
  }
  Result<std::size_t> probe() noexcept { return find_room(1); }

  // A producer a lap ahead may be waiting for this slot.
  void notify() const noexcept { this->ring_.state().not_full().notify(); }

 private:
  // Whether the last lap's producer has finished with this slot.
  bool is_finished(Index index) const noexcept {
    return this->ring_.lead(index - this->ring_.capacity()) >= 0;
  }

  bool take(std::size_t count, auto intent) const noexcept {
    Index tail = 2 * this->position();
    intent.announce(tail);
    return this->ring_.header().tail.compare_exchange_strong(
        tail, tail + 2 * count, arch::relaxed, arch::relaxed);
  }

  // How many of the slots at the tail nobody is using.
  Result<std::size_t> find_room(std::size_t wanted) noexcept {
    const auto& ring = this->ring_;
    Window& window = this->window_;
    const Index tail = ring.header().tail.load(arch::relaxed);
    if ((tail & kSealed) != 0) return Status::closed;
    window.move_to(tail / 2);
    if (window.known() < wanted) {
      const Slowest slowest = slowest_of(ring.subscriptions(), window.position);
      // A joiner may show an old head for a moment. What was ours stays ours.
      window.extend(latest(slowest.head + ring.capacity(), window.stop));
      if (window.found == 0)
        return slowest.is_joining ? Status::busy : Status::full;
      prefetch_first<true>(ring.raw_slots(), window.position, window.found);
      prefetch_first<true>(ring.raw_stamps(), window.position, window.found);
      wanted = std::min({wanted, window.found, ring.capacity()});
    }
    std::size_t count = 0;
    while (count < wanted && is_finished(window.position + count)) ++count;
    if (count == 0) return Status::busy;
    return count;
  }
};

template <typename B>
class MultiBroadcastHead : public StagedCursor<MultiBroadcastCore<B>> {
 public:
  using Cursor = MultiBroadcastHead;
  using MultiBroadcastHead::StagedCursor::StagedCursor;

  // A look that ran out of reach shows no stream, but a backlog.
  void pace(UpTo wanted, Pause pause) noexcept {
    if (this->window_.found < kReach)
      MultiBroadcastHead::StagedCursor::pace(wanted, pause);
  }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    for (;;) {
      std::int64_t lead = 0;
      Result<std::size_t> count =
          this->claim_within(wanted, [&] { return look(wanted, lead); });
      if (lead > 1) return Status::damaged;
      if (count != Status::empty || lead != 1) return count;
      give_back(this->head(), ++this->window_.position);  // Over a hole.
      this->forget();
      this->ring_.notify_both();
    }
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  bool is_busy() const noexcept {
    return distance(this->position(), this->ring_.tail()) > 0;
  }

 private:
  // How many stamps one look reads, so that no call takes long.
  [[ACQREL_LOCAL]] static constexpr std::size_t kReach = 512;

  // The first slot that is not full, and its `lead`.
  Index look(UpTo wanted, std::int64_t& lead) const noexcept {
    const std::size_t reach =
        std::min(std::max(wanted.count, kReach), this->ring_.capacity());
    const Index end = this->behind_stages(this->position() + reach);
    Index limit = this->window_.stop;
    for (; distance(limit, end) > 0; ++limit) {
      lead = this->ring_.lead(limit);
      if (lead != 0) break;
    }
    return limit;
  }
};

template <typename T, typename B>
class MultiBroadcastRing : public SubscribedRing<MultiBroadcastCore<B>, T> {
  using Core = MultiBroadcastCore<B>;
  using Element = Elements<T, B>;

 public:
  using Layout = WithWords<typename MultiBroadcastRing::SubscribedRing::Layout,
                           typename Core::Stamp, 1>;
  class Writer;
  using Reader = SubscribedReader<MultiBroadcastRing, MultiBroadcastHead<B>>;

  MultiBroadcastRing(std::byte* block, Shape shape)
      : MultiBroadcastRing::SubscribedRing(block, shape) {
    this->stamps_ = Layout::words(block, shape);
  }

  // In a forked child, a push of the parent's may have claimed a slot, and have
  // destroyed what was there.
  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      const Index end = this->tail();
      for (Index index = end - this->capacity(); index != end; ++index) {
        if (this->stamp(index).load(arch::relaxed) == Core::full(index))
          Element::destroy(this->slots().at(index));
      }
    }
  }

 private:
  // An element lives until its slot is needed again.
  static void clear(const Core& ring, Index index) noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      if (ring.stamp(index).load(arch::relaxed) % 2 == 0)
        Element::destroy(ring.raw_slots().template as<T>(index));
    }
  }
};

template <typename T, typename B>
class MultiBroadcastRing<T, B>::Writer : public MultiBroadcastTail<B> {
 public:
  using Ring = MultiBroadcastRing;
  using MultiBroadcastTail<B>::MultiBroadcastTail;

  template <typename... Args>
  void put(Args&&... args) {
    const Core& ring = this->ring_;
    const Index index = this->position();
    prefetch_ahead<true, T>(ring.raw_slots(), index, this->window_.size());
    prefetch_ahead<true, Index>(ring.raw_stamps(), index, this->window_.size());
    clear(ring, index);
    Element::construct(ring.raw_slots().template as<T>(index),
                       std::forward<Args>(args)...);
    this->window_.position = index + 1;
    ring.publish(index, Core::full(index));
  }

  // The tail cannot go back, since a subscriber may have joined at it.
  void cancel(std::size_t count) noexcept {
    const Index first = this->position();
    for (Index index = first; index != first + count; ++index) {
      if (index != first) clear(this->ring_, index);
      this->ring_.publish(index, Core::hole(index));
    }
    this->window_.position = first + count;
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_MULTI_RING_H_
