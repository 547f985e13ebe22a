// A stream in the shape of a program: each end is a member of an object, behind
// a call that is not inlined, and either side may do some work for each item.

#ifndef ACQREL_BENCH_WORKLOADS_CALLS_H_
#define ACQREL_BENCH_WORKLOADS_CALLS_H_

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "bench/workloads/channel.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

template <typename T>
struct alignas(arch::kPadding) QueueEnd {
  virtual ~QueueEnd() = default;

  // Moves one item in or out. False means that the caller must try again.
  virtual bool call(T& item) = 0;
};

template <typename T>
struct QueueEnds {
  virtual ~QueueEnds() = default;
  virtual std::unique_ptr<QueueEnd<T>> sender() = 0;
  virtual std::unique_ptr<QueueEnd<T>> receiver() = 0;

  // False where the receiver's items are made up, so that no error counts.
  virtual bool delivers() const { return true; }
};

template <typename T, typename Function>
std::unique_ptr<QueueEnd<T>> make_end(Function function) {
  struct Member final : QueueEnd<T> {
    explicit Member(Function from) : function(std::move(from)) {}
    [[gnu::noinline]] bool call(T& item) override { return function(item); }

    Function function;
  };
  // Not make_unique, which would compile a unique_ptr for each Member.
  return std::unique_ptr<QueueEnd<T>>(new Member(std::move(function)));
}

template <typename Queue, bool Blocks, typename T = typename Queue::value_type>
struct OurEnds final : QueueEnds<T> {
  explicit OurEnds(std::size_t capacity) : queue(capacity) {}

  std::unique_ptr<QueueEnd<T>> sender() override {
    return make_end<T>([out = queue.producer()](T& item) mutable {
      return (Blocks ? out.push(std::move(item))
                     : out.try_push(std::move(item)))
          .has_value();
    });
  }
  std::unique_ptr<QueueEnd<T>> receiver() override {
    return make_end<T>([in = queue.consumer()](T& item) mutable {
      if constexpr (requires { in.pop_into(item); }) {
        return (Blocks ? in.pop_into(item) : in.try_pop_into(item)).has_value();
      } else {  // An earlier commit, which is timed beside this one.
        auto popped = Blocks ? in.pop() : in.try_pop();
        if (popped) item = std::move(*popped);
        return popped.has_value();
      }
    });
  }

  Queue queue;
};

// For a queue with try_push(item) and try_pop(item).
template <typename Queue, typename T = typename Queue::value_type>
struct PeerEnds final : QueueEnds<T> {
  explicit PeerEnds(std::size_t capacity) : queue(capacity) {}

  std::unique_ptr<QueueEnd<T>> sender() override {
    return make_end<T>(
        [this](T& item) { return queue.try_push(std::move(item)); });
  }
  std::unique_ptr<QueueEnd<T>> receiver() override {
    return make_end<T>([this](T& item) { return queue.try_pop(item); });
  }

  alignas(arch::kPadding) Queue queue;
};

// Stands for a program's work: a chain of steps that cannot overlap.
inline void work(std::uint64_t& state, unsigned steps) {
  for (; steps != 0; --steps) {
    state *= state | 1;
    asm volatile("" : "+r"(state));
  }
}

inline unsigned steps_in_20_ns() {
  static const unsigned steps = [] {
    constexpr unsigned kSample = 100'000;
    double seconds = 1;
    for (std::uint64_t state = 3, tries = 0; tries < 20; ++tries) {
      const auto start = Clock::now();
      work(state, kSample);
      seconds = std::min(seconds, seconds_between(start, Clock::now()));
    }
    return static_cast<unsigned>(std::lround(20e-9 / seconds * kSample));
  }();
  return steps;
}

inline constexpr std::uint64_t kCallsInStride = 1024;

enum class Worker : std::uint8_t { nobody, producer, consumer };

template <typename T>
Sample call_stream(const Trial& trial, QueueEnds<T>& ends, std::size_t capacity,
                   Worker worker) {
  StreamClock clock({trial.cpus, trial.duration / 2}, kCallsInStride,
                    std::max<std::uint64_t>(capacity, 4 * kCallsInStride));
  const unsigned work_steps = steps_in_20_ns();
  // A mask, so that the compiler cannot drop the checks from either case.
  const std::uint64_t counted = ends.delivers() ? ~std::uint64_t{0} : 0;
  double rate = 0;
  run_threads(trial, 2, [&](std::size_t id) {
    const bool sends = id == 0;
    const auto end = sends ? ends.sender() : ends.receiver();
    const unsigned steps =
        worker == (sends ? Worker::producer : Worker::consumer) ? work_steps
                                                                : 0;
    const auto stride = [end = end.get(), sends, steps, counted,
                         retry = chosen_retry](std::uint64_t first) {
      std::uint64_t state = first;
      std::uint64_t errors = 0;
      for (std::uint64_t number = first; number != first + kCallsInStride;
           ++number) {
        T item;
        if (sends) fill(item, number);
        while (!end->call(item)) before_retry(retry);
        if (!sends) errors |= errors_in(item, number);
        work(state, steps);
      }
      return errors & counted;
    };
    if (sends) return clock.drive(stride);
    rate = clock.follow(stride);
  });
  return {rate};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_CALLS_H_
