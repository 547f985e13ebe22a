// The unbounded algorithm: a chain of stamped rings.
//
// Producers go round the last ring for as long as it has room, so a queue that
// keeps up never allocates. One that finds it full, or held up, seals it and
// links a new ring whose positions carry on from there. Consumers move on once
// a sealed ring is drained.

#ifndef ACQREL_QUEUE_INTERNAL_UNBOUNDED_RING_CHAIN_H_
#define ACQREL_QUEUE_INTERNAL_UNBOUNDED_RING_CHAIN_H_

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/stamped/ring.h"
#include "acqrel/queue/internal/unbounded/segment_chain.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// A claim that is told `full` where the queue would have to allocate.
struct WithoutAllocating : UpTo {};

// What a channel needs to know of an UnboundedQueue.
template <typename R, typename W>
struct UnboundedTraits {
  using Ring = R;
  using Wait = W;
};

template <typename T, typename B>
class RingChain {
  using Inner = StampedRing<T, B, Many, Many>;
  using Layout = typename Inner::SegmentLayout;
  using Chain = SegmentChain<B, Layout::kAlignment>;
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

  // The rings grow from the first capacity to the second.
  RingChain(std::size_t first_capacity, std::size_t ring_capacity, Index start,
            MemoryResource* memory)
      : shape_(checked_shape<Layout>({ring_capacity})),
        chain_(Layout::bytes(checked_shape<Layout>({first_capacity})),
               Layout::bytes(shape_), memory) {
    ring_in(chain_.head.segment()).create_slots(start * kStep);
  }

  void destroy() noexcept {
    for (Pin pin = chain_.head.pin(); pin; pin = chain_.head.pin()) {
      ring_in(pin.get()).destroy();
      chain_.head.move_on(pin.get(), Chain::successor(pin.get()));
    }
  }

  QueueState<B>& state() noexcept { return state_; }

  void keep_spares() noexcept { chain_.keep_spares(); }

  void reserve(std::size_t items) {
    // Beside the full segments: one at each end of the items, and one that a
    // call to size() may have pinned.
    constexpr std::size_t kExtra = 3;
    if (items != 0) {
      chain_.reserve(std::min((items - 1) / shape_.capacity, kAll - kExtra) +
                     kExtra);
      chain_.keep_spares();
    }
    chain_.trim();
  }

  void close() noexcept {
    for (;;) {
      const Pin pin = chain_.tail.pin();
      Segment* const last = pin.get();
      Chain::link(last, last);
      Segment* const next = Chain::successor(last);
      if (next == nullptr) return ring_in(last).close();
      chain_.tail.move_on(last, next);
    }
  }

  std::size_t size() noexcept {
    const Index head = ring_in(chain_.head.pin().get()).net_head();
    return clamped_distance(head, tail(), kAll) / kStep;
  }

 private:
  static constexpr std::size_t kAll = std::numeric_limits<std::size_t>::max();

  // A stream then reaches the full size in four allocations.
  static constexpr std::size_t kGrowth = 4;

  Index tail() noexcept { return ring_in(chain_.tail.pin().get()).tail(); }

  Inner ring_in(Segment* segment) noexcept {
    const std::size_t capacity =
        (segment->block_bytes - Layout::slots_offset({})) / sizeof(Slot);
    return {segment->block(), {capacity}, state_, holes_};
  }

  // Moves the tail past `last`. If it fails or throws, nothing has changed.
  Result<void> grow(Segment* last, bool may_allocate) {
    if (last->next.load(arch::relaxed) == nullptr) {
      Segment* fresh = chain_.take();
      if (fresh == nullptr) {
        if (!may_allocate) return Status::full;
        fresh = chain_.allocate(Layout::bytes(
            {std::min(kGrowth * ring_in(last).capacity(), shape_.capacity)}));
      }
      ring_in(fresh).create_slots(ring_in(last).seal());
      if (!Chain::link(last, fresh)) chain_.recycle(fresh);
    }
    Segment* const next = Chain::successor(last);
    if (next == nullptr) {
      ring_in(last).seal();  // In case whoever began the close is stalled.
      return Status::closed;
    }
    chain_.tail.move_on(last, next);
    return {};
  }

  QueueState<B> state_{Scope::process, Wakes::one};
  Shape shape_;
  arch::Atomic<Index, B> holes_;
  Chain chain_;
};

// One ring's writer or reader, the pin that keeps the ring there, and a share
// of the reserve that makes up for the pin.
template <typename T, typename B>
template <typename InnerSide>
class RingChain<T, B>::Side : public InnerSide {
 public:
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits = [] {
    SideTraits traits = InnerSide::kTraits;
    traits.claims_in_parts = true;
    traits.can_force = false;
    return traits;
  }();

  explicit Side(RingChain& rings) : Side(join(rings), end_of(rings)) {}

  void close() const noexcept { rings_->close(); }

 protected:
  static auto& end_of(RingChain& rings) noexcept {
    return kTraits.writes ? rings.chain_.tail : rings.chain_.head;
  }

  void rejoin() noexcept {
    pin_.reset();  // First, since the share allows for one pin.
    pin_ = end_of(*rings_).pin();
    const Index began = this->window_.began;
    InnerSide::operator=(InnerSide(rings_->ring_in(pin_.get())));
    this->window_.began = began;  // Positions carry on, and so does a streak.
  }

  static constexpr std::size_t kShare = kTraits.writes
                                            ? Chain::Reserved::kProducerShare
                                            : Chain::Reserved::kConsumerShare;
  struct Leave {
    void operator()(RingChain* rings) const noexcept {
      rings->chain_.reserved().remove_share(kShare);
    }
  };
  using Share = std::unique_ptr<RingChain, Leave>;

  Share rings_;
  Pin pin_;

 private:
  static Share join(RingChain& rings) {
    Share share(&rings);
    rings.chain_.reserved().add_share(kShare);
    return share;
  }

  Side(Share&& share, typename Chain::End& end)
      : Side(std::move(share), end.pin()) {}
  Side(Share&& share, Pin pin)
      : InnerSide(share->ring_in(pin.get())),
        rings_(std::move(share)),
        pin_(std::move(pin)) {}
};

template <typename T, typename B>
class RingChain<T, B>::Writer : public Side<typename Inner::Writer> {
 public:
  using Cursor = Writer;
  using Writer::Side::Side;

  template <typename Request>
  Result<std::size_t> claim(Request wanted, Pause pause) {
    for (;; this->rejoin()) {
      if (auto count = Inner::Writer::claim(wanted, pause)) return count;
      if (const auto grown = this->rings_->grow(
              this->pin_.get(), !std::is_same_v<Request, WithoutAllocating>);
          !grown)
        return grown.error();
    }
  }

  static Result<std::size_t> probe() noexcept { return std::size_t{0}; }
  void keep_spares() const noexcept { this->rings_->keep_spares(); }
};

template <typename T, typename B>
class RingChain<T, B>::Reader : public Side<typename Inner::Reader> {
 public:
  using Cursor = Reader;
  using Reader::Side::Side;

  Result<std::size_t> claim(UpTo wanted, Pause pause) noexcept {
    return in_first_segment(
        [&] { return Inner::Reader::claim(wanted, pause); });
  }
  Result<std::size_t> probe() noexcept {
    return in_first_segment([&] { return Inner::Reader::probe(); });
  }

  Index tail() const noexcept {
    return this->pin_->next.load(arch::relaxed) == nullptr
               ? this->ring().tail()
               : this->rings_->tail();
  }
  Index traffic() const noexcept { return tail() / kStep; }

 private:
  Result<std::size_t> in_first_segment(auto claim) noexcept {
    for (;; this->rejoin()) {
      auto count = claim();
      if (count != Status::empty) return count;
      Segment* const next = Chain::successor(this->pin_.get());
      if (next == nullptr) return count;
      if (this->is_busy(/*is_final=*/true))
        return Status::busy;  // More may come out of it.
      this->end_of(*this->rings_).move_on(this->pin_.get(), next);
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_UNBOUNDED_RING_CHAIN_H_
