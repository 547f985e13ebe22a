// The algorithm of FanInQueue. Each producer is the SPSC writer of its own
// lane, and the consumer is the SPSC reader of one lane after another. So the
// fast paths are those of spsc/ring.h, and this is how each side finds more
// slots.

#ifndef ACQREL_QUEUE_INTERNAL_FAN_IN_RING_H_
#define ACQREL_QUEUE_INTERNAL_FAN_IN_RING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/fan_in/lanes.h"
#include "acqrel/queue/internal/fan_in/polled_lanes.h"
#include "acqrel/queue/internal/spsc/ring.h"

namespace acqrel::internal {

template <typename B>
class LaneCursor : public OwningCursor<Lanes<B>, true> {
 public:
  using Cursor = LaneCursor;

  LaneCursor(const Lanes<B>& lanes, std::size_t id)
      : LaneCursor::OwningCursor(lanes,
                                 lanes.find(id)->tail.load(arch::relaxed)),
        id_(static_cast<std::uint32_t>(id)) {
    this->ring_.select(*lanes.find(id));
    // The lane's last process may have been killed in the middle of a report.
    if (lanes.not_empty().scope() == Scope::system) {
      lane().flags.report();
      send_news(lanes, id);
    }
  }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    return this->claim_within(wanted, [this] { return look(); });
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  void finish() noexcept {
    if (lane().flags.wants_report()) [[unlikely]]
      send_report();
  }

  Index traffic() const noexcept {
    return this->position() + lane().head.load(arch::relaxed);
  }

 private:
  LaneHeader<B>& lane() const noexcept { return this->ring_.header(); }

  Index look() const noexcept {
    // Pairs with give_back(): the reader has finished with these slots.
    return lane().head.load(arch::acquire) + this->ring_.capacity();
  }

  [[gnu::cold, gnu::noinline]] void send_report() noexcept {
    if (!lane().flags.report()) {
      needless_reports_ = 0;
      send_news(this->ring_, id_);
    } else if (++needless_reports_ ==
               arch::internal::Machine<B>::kIdleNotifies) {
      needless_reports_ = 0;
      lane().flags.go_quiet();
    }
  }

  std::uint32_t id_;
  std::uint32_t needless_reports_ = 0;  // In a row.
};

// Its window is the rest of one lane's turn.
template <typename B, bool WritesSlots, bool MayFence>
class TurnCursor : public OwningCursor<Lanes<B>, false, WritesSlots> {
 public:
  using Cursor = TurnCursor;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.claims_in_parts = true};

  explicit TurnCursor(const Lanes<B>& lanes)
      : TurnCursor::OwningCursor(lanes, 0), polled_(lanes) {}

  // These count the items of all lanes.
  Index position() const noexcept { return offset_ + this->window_.position; }
  Index tail() noexcept {
    polled_.take_news(this->ring_);
    return position() + polled_.items(this->ring_);
  }
  Index traffic() const noexcept {
    return 2 * position() + polled_.items(this->ring_);
  }

  // It pauses between two rounds, which only the claim can tell.
  void pace(UpTo, Pause pause) noexcept { pause_ = pause; }
  void end_streak() noexcept { round_.end_streak(); }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    const Pause pause = std::exchange(pause_, Pause::never);
    if (this->window_.size() == 0) {
      const Status status = begin_turn(wanted, pause);
      if (status != Status{}) return status;
    }
    return std::min(wanted.count, this->window_.size());
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  void find_unreported() noexcept { polled_ = PolledLanes<B>(this->ring_); }

 protected:
  auto& head() const noexcept { return this->ring_.header().head; }

 private:
  Status begin_turn(UpTo wanted, Pause pause) noexcept {
    Window& window = this->window_;
    polled_.take_news(this->ring_);
    // A lane that has no rival goes on, with no new look at its tail.
    if (polled_.size() != 1 || window.position == limit_) {
      polled_.template sweep<MayFence>(this->ring_);
      const Status status = find_items(wanted, pause);
      if (status != Status{}) return status;
    }
    window.stop = window.position + std::min<Index>(limit_ - window.position,
                                                    LaneLimits<B>::kTurn);
    // No pause while items are known to wait for their turn.
    if (window.stop != limit_ && polled_.size() != 1)
      round_.found = this->ring_.capacity();
    return Status{};
  }

  Status find_items(UpTo wanted, Pause pause) noexcept {
    Lanes<B>& lanes = this->ring_;
    round_.position = position();
    for (std::size_t left = polled_.size(); left != 0; --left) {
      if (polled_.is_round_over()) {
        internal::pace<B>({lanes.capacity(), std::exchange(round_.found, 0),
                           wanted.count, round_.streak()},
                          pause);
      }
      LaneHeader<B>& lane = polled_.next(lanes);
      // Pairs with SpscWriter::publish(): the items up to here are whole.
      const Index tail = lane.tail.load(arch::acquire);
      const Index head = lane.head.load(arch::relaxed);
      if (tail - head > lanes.capacity()) return Status::damaged;
      if (tail != head) {
        serve(lane, head, tail);
        return Status{};
      }
      polled_.note_miss();
    }
    round_.miss();
    return Status::empty;
  }

  void serve(LaneHeader<B>& lane, Index head, Index tail) noexcept {
    const auto found = to_size(tail - head);
    polled_.note_turn(this->ring_, lane);
    round_.found = std::max(round_.found, found);
    this->ring_.select(lane);
    offset_ = position() - head;
    this->window_.position = head;
    limit_ = tail;
    prefetch_first<WritesSlots>(this->ring_.raw_slots(), head, found);
  }

  PolledLanes<B> polled_;
  Index offset_ = 0;  // From the lane's indices to position().
  Index limit_ = 0;   // The lane's tail, at the last look.
  Window round_{0};   // For pacing. It has found the most that one look has.
  Pause pause_ = Pause::never;
};

// Only a policy that sleeps may use heavy fences.
template <typename T, typename B, bool MayFence>
class FanInRing : public Lanes<B> {
 public:
  using value_type = T;
  using Layout = FanInLayout<T, B>;
  using Writer = SpscWriter<FanInRing, LaneCursor<B>>;
  using Reader =
      SpscReader<FanInRing,
                 TurnCursor<B, !std::is_trivially_copyable_v<T>, MayFence>>;

  // The block holds the lanes themselves, or else an entry for each.
  FanInRing(std::byte* block, Shape shape, bool holds_lanes = true)
      : Lanes<B>(block,
                 {block + Layout::lanes_offset(shape), shape.subscribers,
                  holds_lanes ? Layout::lane_bytes(shape) : 0,
                  Layout::slots_offset({})},
                 shape.capacity, sizeof(T)) {}

  void destroy() const noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      this->for_each([view = *this](LaneHeader<B>& lane) mutable {
        view.select(lane);
        const Index tail = lane.tail.load(arch::relaxed);
        for (Index index = lane.head.load(arch::relaxed); index != tail;
             ++index)
          Elements<T, B>::destroy(view.raw_slots().template as<T>(index));
      });
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FAN_IN_RING_H_
