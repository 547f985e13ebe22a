// Lets FanInQueue's consumer stop polling a lane, and be sure to hear of its
// next item.
//
// "Publish, then see whether the lane is polled" against "stop polling, then
// look for items" loses an item unless something orders the two. So a producer
// reports each push with an update of this word, which the consumer updates
// too.
//
// A producer that keeps finding its lane polled goes quiet, and from then on
// only loads the word. To stop polling a quiet lane, the consumer must ask for
// reports again, and pay for both sides with a heavy fence.

#ifndef ACQREL_QUEUE_INTERNAL_FAN_IN_LANE_FLAGS_H_
#define ACQREL_QUEUE_INTERNAL_FAN_IN_LANE_FLAGS_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"

namespace acqrel::internal {

template <typename Backend>
class LaneFlags {
 public:
  // For the producer.

  // Call after publishing.
  bool wants_report() const noexcept {
    // Pairs with the heavy fence after ask_for_reports(): either the consumer
    // sees the item, or this sees the request.
    arch::internal::Machine<Backend>::light_fence();
    return has(kReports);
  }

  // Returns whether the consumer has been told of this lane already.
  bool report() noexcept { return (publish(kAll) & kListed) != 0; }

  // As it leaves, so that the consumer needs no heavy fence.
  void end_quiet() noexcept {
    if (is_quiet()) publish(kReports | kOrdered);
  }

  // Does nothing if the consumer has just stopped polling.
  void go_quiet() noexcept {
    std::uint32_t expected = kAll;
    word_.compare_exchange_strong(expected, kListed, arch::relaxed,
                                  arch::relaxed);
  }

  // For the consumer.

  bool is_listed() const noexcept { return has(kListed); }
  bool is_quiet() const noexcept { return !has(kOrdered); }
  void ask_for_reports() noexcept { word_.fetch_or(kReports, arch::relaxed); }

  // After true, one more look at the lane finds any item that will not be
  // reported. `is_fenced` if a heavy fence has followed ask_for_reports().
  bool try_unlist(bool is_fenced) noexcept {
    std::uint32_t seen = word_.load(arch::relaxed);
    if ((seen & (is_fenced ? kReports : kOrdered)) == 0) return false;
    // Pairs with report().
    return word_.compare_exchange_strong(seen, kReports | kOrdered,
                                         arch::acquire, arch::relaxed);
  }

 private:
  static constexpr std::uint32_t kReports = 1;  // The producer is to report,
  static constexpr std::uint32_t kOrdered = 2;  // and is known to be doing so.
  static constexpr std::uint32_t kListed = 4;   // The consumer is to poll.
  static constexpr std::uint32_t kAll = kReports | kOrdered | kListed;

  std::uint32_t publish(std::uint32_t flags) noexcept {
    // Publishes every push so far. Pairs with try_unlist().
    return word_.fetch_or(flags, arch::release);
  }
  bool has(std::uint32_t flag) const noexcept {
    return (word_.load(arch::relaxed) & flag) != 0;
  }

  arch::Atomic<std::uint32_t, Backend> word_ = kReports | kOrdered;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FAN_IN_LANE_FLAGS_H_
