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
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/broadcast/subscribed_ring.h"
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

template <typename T, typename B>
class MultiBroadcastRing
    : public SubscribedRing<MultiBroadcastHeader<B>, T, B> {
  using Element = Elements<T, B>;
  using Stamp = arch::Atomic<Index, B>;

 public:
  using Layout =
      WithWords<typename MultiBroadcastRing::SubscribedRing::Layout, Stamp, 1>;
  class Writer;
  class Reader;

  // A slot's stamps. A hole was claimed, and will never be filled.
  static constexpr Index full(Index index) { return 2 * index; }
  static constexpr Index hole(Index index) { return 2 * index + 1; }

  MultiBroadcastRing(std::byte* block, Shape shape)
      : MultiBroadcastRing::SubscribedRing(block, shape),
        stamps_(Layout::words(block, shape), shape.capacity) {}

  void create(Index /*start*/, Scope scope) {
    ::new (&this->header()) MultiBroadcastHeader<B>{QueueState<B>(scope), 0};
    std::ranges::uninitialized_default_construct(this->subscriptions());
    for (Index index = Index{0} - this->capacity(); index != 0; ++index)
      ::new (&stamp(index)) Stamp(hole(index));
  }
  void destroy() noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (Index index = 0; index != this->capacity(); ++index) clear(index);
    }
  }
  void close() const noexcept {
    this->header().tail.fetch_or(kSealed, arch::relaxed);
    this->state().close();
  }

  Stamp& stamp(Index index) const noexcept { return *stamps_.at(index); }

 private:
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

  // An element lives until its slot is needed again.
  void clear(Index index) const noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      if (stamp(index).load(arch::relaxed) % 2 == 0)
        Element::destroy(this->slots().at(index));
    }
  }

  Slots<Stamp> stamps_;
};

template <typename T, typename B>
class MultiBroadcastRing<T, B>::Writer {
 public:
  using Ring = MultiBroadcastRing;
  static constexpr SideTraits kTraits{
      .writes = true, .competes = true, .has_followers = true, .probes = true};

  explicit Writer(const Ring& ring)
      : ring_(ring),
        position_(ring.tail()),
        limit_(position_),
        pacer_(position_) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return position_; }
  bool covers(UpTo wanted) const noexcept {
    return distance(position_ + wanted.count, limit_) >= 0;
  }
  void forget() noexcept { limit_ = position_; }
  [[ACQREL_INLINE]] void prepare(UpTo wanted, Pause pause) noexcept {
    const typename Pacer<B>::Scale scale{ring_.capacity(), wanted.count,
                                         sizeof(T)};
    if (pacer_.should_pace(position_, scale, pause)) pacer_.pause(scale);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted,
                                              auto intent) noexcept {
    for (Backoff<B> backoff;; backoff.pause(may_back_off(intent))) {
      Index tail = ring_.header().tail.load(arch::relaxed);
      Result<std::size_t> count = room_at(tail, wanted.count);
      if (!count) [[unlikely]]
        return count;
      intent.announce(tail);
      if (ring_.header().tail.compare_exchange_strong(
              tail, tail + 2 * *count, arch::relaxed, arch::relaxed)) [[likely]]
        return count;
    }
  }
  Result<std::size_t> probe(auto) noexcept {
    return room_at(ring_.header().tail.load(arch::relaxed), 1);
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    const Index index = position_;
    ring_.slots().template prefetch_ahead<true>(index, distance(index, limit_));
    ring_.stamps_.template prefetch_ahead<true>(index, distance(index, limit_));
    ring_.clear(index);
    Element::construct(ring_.slots().at(index), std::forward<Args>(args)...);
    position_ = index + 1;
    ring_.publish(index, full(index));
  }

  // The tail cannot go back, since a subscriber may have joined at it.
  void cancel(std::size_t count) noexcept {
    for (const Index first = position_; position_ != first + count;
         ++position_) {
      if (position_ != first) ring_.clear(position_);
      ring_.publish(position_, hole(position_));
    }
  }

  // A producer a lap ahead may be waiting for this slot.
  void notify() const noexcept { ring_.state().not_full().notify(); }

 private:
  // How many of the slots at `tail` every reader, and the last lap's producer,
  // has finished with.
  [[ACQREL_INLINE]] Result<std::size_t> room_at(Index tail,
                                                std::size_t wanted) noexcept {
    if ((tail & kSealed) != 0) [[unlikely]]
      return Status::closed;
    position_ = tail / 2;
    if (!covers(UpTo{wanted})) [[unlikely]] {
      const Slowest slowest = find_slowest(ring_.subscriptions(), position_);
      // A joiner may show an old head for a moment. What was ours stays ours.
      limit_ = latest(slowest.head + ring_.capacity(), limit_);
      const std::size_t room =
          clamped_distance(position_, limit_, ring_.capacity());
      pacer_.found(room);
      if (room == 0) return slowest.is_joining ? Status::busy : Status::full;
      wanted = std::min(wanted, room);
    }
    std::size_t count = 0;
    while (count < wanted &&
           ring_.lead(position_ + count - ring_.capacity()) >= 0)
      ++count;
    if (count == 0) [[unlikely]]
      return Status::busy;
    return count;
  }

  [[gnu::noinline]] static Slowest find_slowest(
      std::span<Subscription<B>> subscriptions, Index tail) noexcept {
    return slowest_of(subscriptions, tail);
  }

  Ring ring_;
  Index position_;
  Index limit_;  // The slowest head plus the capacity, as last seen.
  Pacer<B> pacer_;
};

template <typename T, typename B>
class MultiBroadcastRing<T, B>::Reader
    : public StagedReader<MultiBroadcastRing> {
 public:
  using Reader::StagedReader::StagedReader;

  [[ACQREL_INLINE]] void prepare(UpTo per_call, Pause pause) noexcept {
    Reader::StagedReader::prepare(per_call,
                                  is_far_behind_ ? Pause::never : pause);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo wanted, auto) noexcept {
    if (this->covers(wanted)) [[likely]]
      return wanted.count;
    const std::size_t reach =
        std::min(std::max(wanted.count, kReach), this->ring().capacity());
    for (;; this->ring().notify_both()) {
      const Index end = this->behind_stages(this->position() + reach);
      Index limit = this->limit();
      std::int64_t lead = 0;
      while (distance(limit, end) > 0 && (lead = this->ring().lead(limit)) == 0)
        ++limit;
      is_far_behind_ = limit == this->position() + reach;
      if (lead != 1 || limit != this->position()) [[likely]]
        return lead > 1 ? Status::damaged : this->extend(limit, wanted);
      this->advance(1);  // Over a hole.
      this->forget();
    }
  }

  bool is_busy() const noexcept {
    return distance(this->position(), this->ring().tail()) > 0;
  }

 private:
  // How many stamps one claim reads, so that no call takes long.
  static constexpr std::size_t kReach = 512;

  bool is_far_behind_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_MULTI_RING_H_
