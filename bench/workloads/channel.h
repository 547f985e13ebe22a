// Workloads see every queue as a channel:
//
//   Channel channel(capacity);
//   auto send = channel.sender();        send(item) waits until it is in
//   auto receive = channel.receiver();   receive(use) waits, then calls
//   use(item)

#ifndef ACQREL_BENCH_WORKLOADS_CHANNEL_H_
#define ACQREL_BENCH_WORKLOADS_CHANNEL_H_

#include <cstddef>
#include <thread>

#include "acqrel/arch/cpu.h"

namespace acqrel::bench {

// What a caller does between failed attempts.
struct Spin {
  static void retry() {}
};

struct Pause {
  static void retry() { arch::cpu_relax(); }
};

struct BackOff {
  static void retry() {
    for (int spin = 0; spin < 128; ++spin) arch::cpu_relax();
  }
};

struct Yield {
  static void retry() { std::this_thread::yield(); }
};

// A queue with try_push(item) and try_pop(item), called in a loop.
template <typename Queue, typename Retry>
class Polled {
 public:
  using value_type = typename Queue::value_type;

  explicit Polled(std::size_t capacity) : queue_(capacity) {}

  auto sender() {
    return [this](const value_type& item) {
      while (!queue_.try_push(item)) Retry::retry();
    };
  }

  auto receiver() {
    return [this](auto use) {
      value_type item;
      while (!queue_.try_pop(item)) Retry::retry();
      use(item);
    };
  }

 private:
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
