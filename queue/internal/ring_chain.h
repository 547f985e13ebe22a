// The unbounded algorithm: a chain of stamped rings.
//
// Producers go round the last ring for as long as it has room, so a queue that
// keeps up never allocates. One that finds it full, or held up, seals it and
// links a new ring whose positions carry on from there. Consumers move on once
// a sealed ring is drained.

#ifndef ACQREL_QUEUE_INTERNAL_RING_CHAIN_H_
#define ACQREL_QUEUE_INTERNAL_RING_CHAIN_H_

#include <cstddef>
#include <limits>
#include <span>
#include <utility>

#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/segment_chain.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/internal/stamped_ring.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename B>
class RingChain {
  using Inner = StampedRing<T, B, Many, Many>;
  using Chain = SegmentChain<B, Inner::Layout::kAlignment>;
  using Pin = typename Chain::Pin;
  using Segment = typename Chain::Segment;
  template <typename InnerSide>
  class Side;

 public:
  using value_type = T;
  using Backend = B;
  using Slot = typename Inner::Slot;
  class Writer;
  class Reader;

  RingChain(std::size_t ring_capacity, Index start)
      : shape_(checked_shape<typename Inner::Layout>({ring_capacity})),
        chain_(Inner::Layout::bytes(shape_)) {
    ring_in(chain_.head.segment()).create(start, Scope::process);
  }

  ~RingChain() {
    for (Pin pin = chain_.head.pin(); pin; pin = chain_.head.pin()) {
      ring_in(pin.get()).destroy();
      chain_.head.move_on(pin.get(), Chain::successor(pin.get()));
    }
  }

  Signals<B>& signals() noexcept { return signals_; }

  void close() noexcept {
    for (;;) {
      const Pin pin = chain_.tail.pin();
      Segment* const last = pin.get();
      Chain::link(last, last);
      if (Segment* const next = Chain::successor(last)) {
        chain_.tail.move_on(last, next);
      } else {
        ring_in(last).seal();
        return signals_.close();
      }
    }
  }

  std::size_t size() noexcept {
    const Index head = ring_in(chain_.head.pin().get()).net_head();
    const Index tail = ring_in(chain_.tail.pin().get()).tail();
    return clamped_distance(head, tail,
                            std::numeric_limits<std::size_t>::max()) /
           kStep;
  }

 private:
  Inner ring_in(Segment* segment) noexcept {
    return {segment->block(), shape_, &holes_};
  }

  // Moves the tail past `last`, and returns false if the queue is closed. If
  // allocation throws, nothing has changed.
  [[gnu::noinline]] bool grow(Segment* last) {
    if (last->next.load(arch::relaxed) == nullptr) {
      Segment* const fresh = chain_.allocate();
      ring_in(fresh).create(ring_in(last).seal() / kStep, Scope::process);
      if (!Chain::link(last, fresh)) chain_.recycle(fresh);
    }
    Segment* const next = Chain::successor(last);
    if (next == nullptr) {
      close();  // In case whoever began that is stalled.
      return false;
    }
    chain_.tail.move_on(last, next);
    return true;
  }

  Signals<B> signals_{Scope::process, Wakes::one};
  Shape shape_;
  arch::Atomic<Index, B> holes_;
  Chain chain_;
};

// One ring's writer or reader, and the pin that keeps the ring there.
template <typename T, typename B>
template <typename InnerSide>
class RingChain<T, B>::Side {
 public:
  using Ring = RingChain;
  static constexpr bool kWrites = InnerSide::kWrites;
  static constexpr bool kCompetes = true;
  static constexpr bool kSegmented = true;  // A claim stops at the ring's end.

  explicit Side(Ring& rings)
      : rings_(&rings), pin_(end().pin()), inner_(rings.ring_in(pin_.get())) {}

  Ring& ring() const noexcept { return *rings_; }
  Index position() const noexcept { return inner_.position(); }
  [[ACQREL_INLINE]] void pace(std::size_t wanted) const noexcept {
    inner_.pace(wanted);
  }

 protected:
  auto& end() const noexcept {
    return kWrites ? rings_->chain_.tail : rings_->chain_.head;
  }

  [[ACQREL_INLINE]] void rejoin() noexcept {
    pin_ = end().pin();
    inner_ = InnerSide(rings_->ring_in(pin_.get()));
  }

  Ring* rings_;
  Pin pin_;
  InnerSide inner_;
};

template <typename T, typename B>
class RingChain<T, B>::Writer : public Side<typename Inner::Writer> {
 public:
  using Writer::Side::Side;

  template <typename Witness>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted, Witness) {
    for (;; this->rejoin()) {
      if (auto count = this->inner_.claim(wanted)) [[likely]]
        return count;
      if (!this->ring().grow(this->pin_.get())) return Status::closed;
    }
  }

  template <typename... Args>
  [[ACQREL_INLINE]] void put(Args&&... args) {
    this->inner_.put(std::forward<Args>(args)...);
  }
  void put_many(std::span<const T> items) { this->inner_.put_many(items); }
};

template <typename T, typename B>
class RingChain<T, B>::Reader : public Side<typename Inner::Reader> {
 public:
  using Reader::Side::Side;

  template <typename Witness>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted,
                                              Witness) noexcept {
    for (;;) {
      auto count = this->inner_.claim(wanted);
      if (count != Status::empty) [[likely]]
        return count;
      Segment* const next = Chain::successor(this->pin_.get());
      if (next == nullptr) return count;
      if (!is_finished()) return Status::busy;
      this->end().move_on(this->pin_.get(), next);
      this->rejoin();
    }
  }

  [[ACQREL_INLINE]] bool is_held_up() const noexcept {
    return this->inner_.is_held_up();
  }

  void notify() const noexcept
    requires Inner::kTakingCanFail
  {
    this->ring().signals().items.notify();
  }

  [[ACQREL_INLINE]] Result<T> take() { return this->inner_.take(); }
  std::size_t take_many(std::span<T> items, std::size_t count) {
    return this->inner_.take_many(items, count);
  }

 private:
  // Whether nothing more can come out of this sealed ring.
  bool is_finished() const noexcept {
    if (is_held_up()) return false;
    if constexpr (Inner::kTakingCanFail) {
      const Inner& ring = this->inner_.ring();
      for (Index offset = 0; offset != ring.lap(); offset += kStep) {
        if (ring.ready(this->position() + offset, kFree) != 0) return false;
      }
    }
    return true;
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RING_CHAIN_H_
