// A queue whose calls wait, as the workloads of waits.h see it. It hides the
// queue's type, so that they are compiled only once.

#ifndef ACQREL_BENCH_WORKLOADS_WAITER_H_
#define ACQREL_BENCH_WORKLOADS_WAITER_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "bench/harness/threads.h"
#include "bench/workloads/calls.h"

namespace acqrel::bench {

using WordEnd = QueueEnd<std::uint64_t>;

struct WaitingEnds : QueueEnds<std::uint64_t> {
  // Its call gives up after `limit`. Null if the queue has no such call.
  virtual std::unique_ptr<WordEnd> timed_receiver(
      std::chrono::nanoseconds limit) = 0;
};

struct Waiter {
  std::unique_ptr<WaitingEnds> (*make)(std::size_t capacity);
  Launcher launch;
  bool has_timed_pop;
};

template <typename Channel>
concept HasTimedPop = requires(Channel channel) {
  channel.timed_receiver(std::chrono::nanoseconds());
};

template <typename Channel>
class ChannelAsEnds final : public WaitingEnds {
 public:
  explicit ChannelAsEnds(std::size_t capacity) : channel_(capacity) {}

  std::unique_ptr<WordEnd> sender() override {
    return make_end<std::uint64_t>(
        [send = channel_.sender()](std::uint64_t& item) mutable {
          send(item);
          return true;
        });
  }

  std::unique_ptr<WordEnd> receiver() override {
    return make_end<std::uint64_t>(
        [receive = channel_.receiver()](std::uint64_t& item) mutable {
          receive([&](std::uint64_t received) { item = received; });
          return true;
        });
  }

  std::unique_ptr<WordEnd> timed_receiver(
      [[maybe_unused]] std::chrono::nanoseconds limit) override {
    if constexpr (HasTimedPop<Channel>) {
      return make_end<std::uint64_t>(channel_.timed_receiver(limit));
    } else {
      return nullptr;
    }
  }

 private:
  Channel channel_;
};

template <typename Channel>
Waiter waiter_of(Launcher launch = run_threads) {
  const auto make = [](std::size_t capacity) -> std::unique_ptr<WaitingEnds> {
    return std::make_unique<ChannelAsEnds<Channel>>(capacity);
  };
  return {make, launch, HasTimedPop<Channel>};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_WAITER_H_
