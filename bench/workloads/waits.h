// Work in which a thread mostly waits, with 8-byte items behind virtual calls.
// Each runs twice over: a warm-up, and then the phase that counts.

#ifndef ACQREL_BENCH_WORKLOADS_WAITS_H_
#define ACQREL_BENCH_WORKLOADS_WAITS_H_

#include <sys/prctl.h>

#include <array>
#include <chrono>
#include <cstdint>
#include <memory>
#include <thread>
#include <vector>

#include "bench/harness/scores.h"
#include "bench/workloads/waiter.h"

namespace acqrel::bench::waits {

using std::chrono::nanoseconds;

inline constexpr std::size_t kSlots = 1024;

// A thread cannot sleep for less and be on time, so it spins.
inline constexpr std::chrono::microseconds kShortestSleep{50};

// About 100 ms by default, which is long enough for time slices to show.
inline std::array<nanoseconds, 2> phases_of(const Trial& trial) {
  return {trial.duration, 12 * trial.duration};
}

// A number or a time, and whether it ends its phase.
struct Message {
  std::uint64_t value;
  bool is_last;
};

inline void send(WordEnd& out, Message message) {
  std::uint64_t item = 2 * message.value + (message.is_last ? 1 : 0);
  if (!out.call(item)) fail("a push failed");
}

inline Message receive(WordEnd& in) {
  std::uint64_t item = 0;
  if (!in.call(item)) fail("a pop failed");
  return {item / 2, item % 2 == 1};
}

// Returns whether it ends its phase.
inline bool receive_number(WordEnd& in, std::uint64_t number) {
  const Message message = receive(in);
  if (message.value != number) fail("a queue delivered wrong data");
  return message.is_last;
}

// In nanoseconds, on a clock that all processes share.
inline std::uint64_t time_stamp() {
  return static_cast<std::uint64_t>(
      nanoseconds(Clock::now().time_since_epoch()).count());
}

inline unsigned steps_in(nanoseconds time) {
  return static_cast<unsigned>(steps_in_20_ns() * time.count() / 20);
}

// Runs the two sides of a trial. Only `measurer` is sure to be in this process.
// They start on different CPUs, and the scheduler may then move them.
inline void run_sides(const Trial& trial, const Waiter& waiter, auto other,
                      auto measurer) {
  waiter.launch(trial, 2, [&](std::size_t id) {
    pin_this_thread(trial.cpus);
    if (id == 0) return other();
    measurer();
  });
}

// Lets the thread that made it go on once in each gap. After a hold-up it does
// not catch up, since that would make a sparse stream a fast one.
class Metronome {
 public:
  explicit Metronome(nanoseconds gap) : gap_(gap) {
    prctl(PR_SET_TIMERSLACK, 1);
  }

  void wait() {
    due_ += gap_;
    if (const auto now = Clock::now(); due_ < now) due_ = now + gap_;
    if (gap_ >= kShortestSleep) std::this_thread::sleep_until(due_);
    while (Clock::now() < due_) {
    }
  }

 private:
  nanoseconds gap_;
  Clock::time_point due_;
};

// Gives the microseconds of a request and its reply, and both sides' CPU time.
inline Sample request_and_reply(const Trial& trial, const Waiter& waiter,
                                nanoseconds work_time) {
  const auto requests = waiter.make(kSlots);
  const auto replies = waiter.make(kSlots);
  const unsigned steps = steps_in(work_time);
  double micros = 0;
  const auto serve = [&] {
    const auto in = requests->receiver();
    const auto out = replies->sender();
    std::uint64_t state = 3;
    for (std::size_t phases = phases_of(trial).size(); phases != 0;) {
      const Message request = receive(*in);
      work(state, steps);
      send(*out, request);
      if (request.is_last) --phases;
    }
  };
  run_sides(trial, waiter, serve, [&] {
    const auto out = requests->sender();
    const auto in = replies->receiver();
    for (const nanoseconds length : phases_of(trial)) {
      const auto start = Clock::now();
      std::uint64_t count = 0;
      do {
        send(*out, {++count, Clock::now() - start >= length});
      } while (!receive_number(*in, count));
      micros = seconds_between(start, Clock::now()) * 1e6 /
               static_cast<double>(count);
    }
  });
  return {micros, micros * busy_cpus};
}

// In microseconds for each item. A delay runs from just before the push.
struct SparseCosts {
  double mean_delay;
  double median_delay;
  double consumer_cpu;
};

inline SparseCosts sparse_stream(const Trial& trial, const Waiter& waiter,
                                 nanoseconds gap) {
  const auto queue = waiter.make(kSlots);
  const auto produce = [&] {
    const auto out = queue->sender();
    Metronome metronome(gap);
    for (const nanoseconds length : phases_of(trial)) {
      const auto end = Clock::now() + length;
      for (bool is_last = false; !is_last;) {
        metronome.wait();
        is_last = Clock::now() >= end;
        send(*out, {time_stamp(), is_last});
      }
    }
  };
  SparseCosts costs{};
  run_sides(trial, waiter, produce, [&] {
    const auto in = queue->receiver();
    Message latest{};
    for (const nanoseconds length : phases_of(trial)) {
      std::vector<double> delays;
      delays.reserve(static_cast<std::size_t>(length / gap) + 2);
      double total = 0;
      const double cpu_before = thread_cpu_seconds();
      do {
        const std::uint64_t before = latest.value;
        latest = receive(*in);
        if (latest.value <= before) fail("items arrived out of order");
        total += delays.emplace_back(
            static_cast<double>(time_stamp() - latest.value) / 1e3);
      } while (!latest.is_last);
      const double cpu = (thread_cpu_seconds() - cpu_before) * 1e6;
      const auto count = static_cast<double>(delays.size());
      costs = {total / count, spread_of(delays).median, cpu / count};
    }
  });
  return costs;
}

// Gives the CPU time, in microseconds, of a timed pop that finds nothing.
inline Sample timed_pops(const Trial& trial, const Waiter& waiter,
                         nanoseconds limit) {
  const auto queue = waiter.make(kSlots);
  double micros = 0;
  run_threads(trial, 1, [&](std::size_t) {
    const auto out = queue->sender();  // It is there, and sends nothing.
    const auto in = queue->timed_receiver(limit);
    for (const nanoseconds length : phases_of(trial)) {
      const double cpu_before = thread_cpu_seconds();
      const auto end = Clock::now() + length;
      double count = 0;
      do {
        if (std::uint64_t item = 0; in->call(item))
          fail("an empty queue delivered an item");
        ++count;
      } while (Clock::now() < end);
      micros = (thread_cpu_seconds() - cpu_before) * 1e6 / count;
    }
  });
  return {micros};
}

// Gives millions of items a second. The consumer does the work.
inline Sample fast_stream(const Trial& trial, const Waiter& waiter,
                          std::size_t slots, nanoseconds work_time) {
  constexpr std::uint64_t kItemsForEachClockReading = 256;
  const auto queue = waiter.make(slots);
  const unsigned steps = steps_in(work_time);
  const auto produce = [&] {
    const auto out = queue->sender();
    for (const nanoseconds length : phases_of(trial)) {
      const auto end = Clock::now() + length;
      std::uint64_t count = 1;
      for (; count % kItemsForEachClockReading != 0 || Clock::now() < end;
           ++count) {
        send(*out, {count, false});
      }
      send(*out, {count, true});
    }
  };
  double rate = 0;
  run_sides(trial, waiter, produce, [&] {
    const auto in = queue->receiver();
    std::uint64_t state = 3;
    for (std::size_t phases = phases_of(trial).size(); phases != 0; --phases) {
      const auto start = Clock::now();
      std::uint64_t count = 0;
      while (!receive_number(*in, ++count)) work(state, steps);
      rate = static_cast<double>(count) / seconds_between(start, Clock::now()) /
             1e6;
    }
  });
  return {rate};
}

// A stream that is fast and sparse by turns. Gives millions of items a second
// in the fast parts, the consumer's CPU time for each of them in nanoseconds,
// and its CPU time for each sparse item in microseconds.
inline Sample changing_stream(const Trial& trial, const Waiter& waiter,
                              nanoseconds gap) {
  // Few enough that a policy which is slow to adapt shows it.
  constexpr std::uint64_t kFastItems = 20'000;
  constexpr std::uint64_t kSparseItems = 32;
  const auto queue = waiter.make(kSlots);
  const auto produce = [&] {
    const auto out = queue->sender();
    Metronome metronome(gap);
    for (const nanoseconds length : phases_of(trial)) {
      const auto end = Clock::now() + length;
      for (bool is_last = false; !is_last;) {
        send(*out, {time_stamp(), false});
        for (std::uint64_t number = 1; number < kFastItems; ++number)
          send(*out, {number, false});
        for (std::uint64_t number = 1; number <= kSparseItems; ++number) {
          metronome.wait();
          is_last = number == kSparseItems && Clock::now() >= end;
          send(*out, {number, is_last});
        }
      }
    }
  };
  Sample sample;
  run_sides(trial, waiter, produce, [&] {
    const auto in = queue->receiver();
    for (std::size_t phases = phases_of(trial).size(); phases != 0; --phases) {
      double turns = 0;
      double fast_nanos = 0;
      double fast_cpu = 0;
      double sparse_cpu = 0;
      for (bool is_last = false; !is_last; ++turns) {
        const double cpu_at_start = thread_cpu_seconds();
        const std::uint64_t began = receive(*in).value;
        for (std::uint64_t number = 1; number < kFastItems; ++number)
          receive_number(*in, number);
        fast_nanos += static_cast<double>(time_stamp() - began);
        const double cpu_at_change = thread_cpu_seconds();
        for (std::uint64_t number = 1; number <= kSparseItems; ++number)
          is_last = receive_number(*in, number);
        fast_cpu += cpu_at_change - cpu_at_start;
        sparse_cpu += thread_cpu_seconds() - cpu_at_change;
      }
      sample = {turns * kFastItems / fast_nanos * 1e3,
                fast_cpu * 1e9 / (turns * kFastItems),
                sparse_cpu * 1e6 / (turns * kSparseItems)};
    }
  });
  return sample;
}

}  // namespace acqrel::bench::waits

#endif  // ACQREL_BENCH_WORKLOADS_WAITS_H_
