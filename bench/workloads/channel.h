// Workloads see every queue as a channel:
//
//   Channel channel(capacity);
//   channel.sender()(item);    waits until it is in
//   channel.receiver()(use);   waits, then calls use(item)
//
// Some also have timed_receiver(limit)(item), which is false if none came.

#ifndef ACQREL_BENCH_WORKLOADS_CHANNEL_H_
#define ACQREL_BENCH_WORKLOADS_CHANNEL_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>
#include <thread>

#include "acqrel/arch/cpu.h"

namespace acqrel::bench {

// What a caller does between failed attempts.
enum class Retry : std::uint8_t { spin, pause, back_off, yield };

// Read by a channel when it is made.
inline Retry chosen_retry = Retry::spin;

inline void before_retry(Retry retry) {
  if (retry == Retry::spin) return;
  if (retry == Retry::yield) return std::this_thread::yield();
  for (int spin = retry == Retry::pause ? 1 : 128; spin > 0; --spin)
    arch::cpu_relax();
}

// A queue with try_push(item) and try_pop(item), called in a loop.
template <typename Queue>
class Polled {
 public:
  using value_type = typename Queue::value_type;

  static constexpr bool kReordersLaps = requires { Queue::kReordersLaps; };

  explicit Polled(std::size_t capacity) : queue_(capacity) {}

  auto sender() {
    return [this](const value_type& item) {
      while (!queue_.try_push(item)) before_retry(retry_);
    };
  }

  auto receiver() {
    return [this](auto use) {
      value_type item;
      while (!queue_.try_pop(item)) before_retry(retry_);
      use(item);
    };
  }

 private:
  Retry retry_ = chosen_retry;
  alignas(arch::kPadding) Queue queue_;
};

// One of our queues, through push() and pop().
template <typename Queue>
class Blocking {
 public:
  using value_type = typename Queue::value_type;

  explicit Blocking(std::size_t capacity) : queue_(capacity) {}

  auto sender() {
    return [out = queue_.producer()](const value_type& item) mutable {
      out.push(item);
    };
  }

  auto receiver() {
    return [in = queue_.consumer()](auto use) mutable { use(*in.pop()); };
  }

  auto timed_receiver(std::chrono::nanoseconds limit) {
    return [in = queue_.consumer(), limit](value_type& item) mutable {
      const auto popped = in.try_pop_for(limit);
      if (popped) item = *popped;
      return popped.has_value();
    };
  }

 private:
  Queue queue_;
};

// The same in batches. `use` is called for each item that came.
template <typename Queue, std::size_t Batch>
class Batched {
 public:
  using value_type = typename Queue::value_type;
  static constexpr std::size_t kBatch = Batch;

  explicit Batched(std::size_t capacity) : queue_(capacity) {}

  auto sender() {
    return
        [out = queue_.producer()](std::span<const value_type> items) mutable {
          out.push_many(items);
        };
  }

  auto receiver() {
    return [in = queue_.consumer()](auto use) mutable {
      value_type items[Batch];
      for (const value_type& item : std::span(items, *in.pop_many(items)))
        use(item);
    };
  }

 private:
  Queue queue_;
};

// One of our queues, through try_push() and try_pop() in a bare loop.
template <typename Queue>
class Trying {
 public:
  using value_type = typename Queue::value_type;

  explicit Trying(std::size_t capacity) : queue_(capacity) {}

  auto sender() {
    return [out = queue_.producer()](const value_type& item) mutable {
      while (!out.try_push(item)) {
      }
    };
  }

  auto receiver() {
    return [in = queue_.consumer()](auto use) mutable {
      for (;;) {
        if (const auto item = in.try_pop()) return use(*item);
      }
    };
  }

 private:
  Queue queue_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_CHANNEL_H_
