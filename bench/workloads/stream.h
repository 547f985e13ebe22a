// Throughput from one thread to another. The receiver checks every word.

#ifndef ACQREL_BENCH_WORKLOADS_STREAM_H_
#define ACQREL_BENCH_WORKLOADS_STREAM_H_

#include <atomic>
#include <cstdint>
#include <limits>
#include <thread>

#include "acqrel/arch/cpu.h"
#include "bench/harness/owners.h"
#include "bench/harness/threads.h"
#include "bench/workloads/record.h"

namespace acqrel::bench {

inline const Metric kItemRate{"rate", "million items a second", true, true,
                              "ns of CPU an item"};

// Lets both ends of a stream agree on when it stops, and times it. The stream
// moves in strides; the first `warm_up` items are not timed.
class alignas(arch::kPadding) StreamClock {
 public:
  StreamClock(const Trial& trial, std::uint64_t stride, std::uint64_t warm_up,
              std::size_t receivers = 1)
      : duration_(trial.duration),
        stride_(stride),
        warm_up_(warm_up),
        warming_(receivers) {}

  // Calls send_stride(first_number) until the time is up.
  template <typename Function>
  void drive(Function send_stride) {
    std::uint64_t sent = 0;
    for (; sent < warm_up_; sent += stride_) send_stride(sent + 1);
    // A backlog would otherwise count as if it had been sent in no time.
    while (warming_ != 0) std::this_thread::yield();
    sending_began_ = Clock::now();
    for (const auto end = sending_began_ + duration_; Clock::now() < end;
         sent += stride_) {
      send_stride(sent + 1);
    }
    total_ = sent + stride_;  // The receiver sees this before the last stride.
    send_stride(sent + 1);
  }

  // Calls receive_stride(first_number), which returns its errors, to the end.
  // Returns millions of items a second.
  template <typename Function>
  double follow(Function receive_stride) {
    std::uint64_t errors = 0;
    std::uint64_t received = 0;
    for (; received < warm_up_; received += stride_)
      errors |= receive_stride(received + 1);
    const std::uint64_t untimed = received;
    --warming_;
    for (; received < total_; received += stride_)
      errors |= receive_stride(received + 1);
    const double seconds = seconds_between(sending_began_, Clock::now());
    if (errors != 0) fail("a stream delivered wrong data");
    return static_cast<double>(received - untimed) / seconds / 1e6;
  }

  std::uint64_t total() const { return total_; }
  Clock::time_point sending_began() const { return sending_began_; }

 private:
  std::chrono::nanoseconds duration_;
  std::uint64_t stride_;
  std::uint64_t warm_up_;
  std::atomic<std::size_t> warming_;
  Clock::time_point sending_began_;
  std::atomic<std::uint64_t> total_ = std::numeric_limits<std::uint64_t>::max();
};

inline constexpr std::uint64_t kStride = 4096;

template <typename Channel>
[[gnu::flatten]] void send_stream(StreamClock& clock, Channel& channel) {
  using T = typename Channel::value_type;
  auto send = channel.sender();
  clock.drive([&](std::uint64_t first) {
    for (std::uint64_t number = first; number != first + kStride; ++number) {
      T item;
      fill(item, number);
      send(item);
    }
  });
}

template <typename Channel>
[[gnu::flatten]] double receive_stream(StreamClock& clock, Channel& channel) {
  using T = typename Channel::value_type;
  auto receive = channel.receiver();
  return clock.follow([&](std::uint64_t first) {
    std::uint64_t errors = 0;
    for (std::uint64_t number = first; number != first + kStride; ++number) {
      receive([&](const T& item) { errors |= errors_in(item, number); });
    }
    return errors;
  });
}

// One item a call. The warm-up is a lap of the ring, which maps its pages.
template <typename Channel, Launcher Launch = run_threads>
Sample stream_in(const Trial& trial, std::size_t capacity) {
  const OnHeap<Channel> channel(capacity);
  const auto memory = inherited_memory(sizeof(StreamClock));
  auto& clock =
      *::new (memory.get()) StreamClock(trial, kStride, capacity + kStride);
  double rate = 0;
  Launch(trial, 2, [&](std::size_t id) {
    if (id == 0) {
      send_stream(clock, *channel);
    } else {
      rate = receive_stream(clock, *channel);
    }
  });
  return {rate};
}

template <typename Channel, Launcher Launch = run_threads>
Sample stream(const Trial& trial) {
  return stream_in<Channel, Launch>(trial, kCapacity);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_STREAM_H_
