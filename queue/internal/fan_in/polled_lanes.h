// The lanes that FanInQueue's consumer polls, in the order of their turns. An
// idle lane leaves the list, and costs nothing until its producer reports.

#ifndef ACQREL_QUEUE_INTERNAL_FAN_IN_POLLED_LANES_H_
#define ACQREL_QUEUE_INTERNAL_FAN_IN_POLLED_LANES_H_

#include <bit>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/fan_in/lanes.h"

namespace acqrel::internal {

// The model checker specialises this, so that short scenarios reach each limit.
template <typename Backend>
struct LaneLimits {
  // In items. A look at a lane costs a line transfer, which this many hide.
  [[ACQREL_LOCAL]] static constexpr std::size_t kTurn = 256;
  // Polling this many lanes costs less than one report does.
  static constexpr std::size_t kFewLanes = 8;
  // Looks that find nothing. This many cost about what a heavy fence does.
  static constexpr std::size_t kMissesBeforeSweep = 2048;
};

inline constexpr std::size_t kNewsBits = 64;

// Asks the consumer to poll a lane whose flags say so.
template <typename B>
void send_news(const Lanes<B>& lanes, std::size_t id) noexcept {
  // Publishes the lane and its flags. Pairs with take_news().
  lanes.queue().news.fetch_or(std::uint64_t{1} << id % kNewsBits,
                              arch::release);
}

// The list is kept in the queue, so that a handle allocates nothing. It may be
// damaged there, so each number is checked as it is read.
template <typename B>
class PolledLanes {
  using Lane = LaneHeader<B>;
  using View = Lanes<B>;

 public:
  // It begins after the lane that was last served. It needs no news, which a
  // process may have been killed before it could send.
  explicit PolledLanes(const View& lanes) {
    lanes.for_each([](Lane& lane) { lane.is_polled = 0; });
    const std::size_t last = lanes.queue().last_served;
    for (std::size_t step = 1; step <= lanes.count(); ++step)
      add(lanes, (last + step) % lanes.count());
    next_ = size_;
  }

  std::size_t size() const noexcept { return size_; }
  bool is_round_over() const noexcept { return next_ >= size_; }

  Lane& next(const View& lanes) noexcept {
    if (is_round_over()) next_ = 0;
    return at(lanes, next_++);
  }
  void note_miss() noexcept { ++misses_; }
  void note_turn(const View& lanes, Lane& lane) const noexcept {
    lane.was_ready = 1;
    lanes.queue().last_served = lanes.list()[next_ - 1];
  }

  void take_news(const View& lanes) noexcept {
    auto& news = lanes.queue().news;
    if (news.load(arch::relaxed) == 0) return;
    // Pairs with send_news().
    for (auto bits = news.exchange(0, arch::acquire); bits != 0;
         bits &= bits - 1) {
      auto id = static_cast<std::size_t>(std::countr_zero(bits));
      for (; id < lanes.count(); id += kNewsBits) add(lanes, id);
    }
  }

  std::size_t items(const View& lanes) const noexcept {
    std::size_t sum = 0;
    for (std::size_t place = 0; place < size_; ++place)
      sum += lanes.size_of(at(lanes, place));
    return sum;
  }

  // Now and then, drops the lanes that have had nothing since the last time.
  template <bool MayFence>
  void sweep(const View& lanes) noexcept {
    if (misses_ < LaneLimits<B>::kMissesBeforeSweep ||
        size_ <= LaneLimits<B>::kFewLanes)
      return;
    misses_ = 0;
    bool is_fenced = false;
    if constexpr (MayFence) is_fenced = fence_quiet_lanes(lanes);
    const std::size_t next = next_;
    std::size_t kept = 0;
    for (std::size_t place = 0; place < size_; ++place) {
      Lane& lane = at(lanes, place);
      if (lane.was_ready == 0 && lane.flags.try_unlist(is_fenced) &&
          lanes.size_of(lane) == 0) {
        lane.is_polled = 0;
        if (place < next) --next_;
      } else {
        lanes.list()[kept++] = lanes.list()[place];
      }
      lane.was_ready = 0;
    }
    size_ = kept;
  }

 private:
  static Lane& at(const View& lanes, std::size_t place) noexcept {
    const std::size_t id = lanes.list()[place];
    return *lanes.find(id < lanes.count() ? id : 0);
  }

  void add(const View& lanes, std::size_t id) noexcept {
    Lane* const lane = lanes.find(id);
    if (lane == nullptr || lane->is_polled != 0 || size_ == lanes.count())
      return;
    if (!lane->flags.is_listed() && lanes.size_of(*lane) == 0) return;
    lane->is_polled = 1;
    lanes.list()[size_++] = static_cast<std::uint32_t>(id);
  }

  // Returns whether each idle lane that was quiet has been reached.
  bool fence_quiet_lanes(const View& lanes) const noexcept {
    const EventCount<B> event = lanes.not_empty();
    // No heavy fence reaches a process that wakes nobody.
    if (event.has_stopped_waking()) return false;
    bool has_asked = false;
    for (std::size_t place = 0; place < size_; ++place) {
      Lane& lane = at(lanes, place);
      if (lane.was_ready != 0 || !lane.flags.is_quiet()) continue;
      lane.flags.ask_for_reports();
      has_asked = true;
    }
    // Pairs with the light fence in wants_report().
    return has_asked &&
           arch::internal::Machine<B>::heavy_fence(event.scope()) &&
           !event.has_stopped_waking();
  }

  std::size_t size_ = 0;
  std::size_t next_ = 0;  // The place of the next turn.
  std::size_t misses_ = 0;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FAN_IN_POLLED_LANES_H_
