// Throughput a block at a time, through anything with our queues' bulk calls.

#ifndef ACQREL_BENCH_WORKLOADS_BULK_H_
#define ACQREL_BENCH_WORKLOADS_BULK_H_

#include <cstdint>
#include <span>
#include <vector>

#include "bench/workloads/stream.h"

namespace acqrel::bench {

inline const Metric kByteRate{"rate", "GB a second", true, true,
                              "ns of CPU a KB"};

template <typename T>
void fill_block(std::span<T> block, std::uint64_t number) {
  for (T& item : block) fill(item, number++);
}

template <typename T>
std::uint64_t errors_in_block(std::span<const T> block, std::uint64_t number) {
  std::uint64_t errors = 0;
  for (const T& item : block) errors |= errors_in(item, number++);
  return errors;
}

// Blocks are built in, and checked from, a buffer of the thread's own.
struct Copied {
  template <typename T, typename Producer>
  static void send(Producer& out, std::span<T> buffer, std::uint64_t number) {
    fill_block(buffer, number);
    out.push_many(buffer);
  }

  template <typename T, typename Consumer>
  static std::uint64_t receive(Consumer& in, std::span<T> buffer,
                               std::uint64_t number) {
    for (auto rest = buffer; !rest.empty();)
      rest = rest.subspan(*in.pop_many(rest));
    return errors_in_block<T>(buffer, number);
  }
};

// Blocks are built and checked inside the ring.
struct InPlace {
  template <typename T, typename Producer>
  static void send(Producer& out, std::span<T> buffer, std::uint64_t number) {
    for (std::size_t done = 0; done < buffer.size();) {
      const std::span<T> slots = *out.reserve(buffer.size() - done);
      fill_block(slots, number + done);
      out.commit(slots.size());
      done += slots.size();
    }
  }

  template <typename T, typename Consumer>
  static std::uint64_t receive(Consumer& in, std::span<T> buffer,
                               std::uint64_t number) {
    std::uint64_t errors = 0;
    for (std::size_t done = 0; done < buffer.size();) {
      const std::span<const T> items = *in.peek(buffer.size() - done);
      errors |= errors_in_block(items, number + done);
      in.release(items.size());
      done += items.size();
    }
    return errors;
  }
};

template <typename Queue, typename Access>
Sample bulk(const Trial& trial, std::size_t block_bytes) {
  using T = typename Queue::value_type;
  const std::size_t block = block_bytes / sizeof(T);
  const std::size_t stride = std::max<std::size_t>(block, kStride * 4);
  Queue queue(kCapacity);
  StreamClock clock(trial, stride, kCapacity);
  double rate = 0;
  run_threads(trial, 2, [&](std::size_t id) {
    std::vector<T> storage(block);
    const std::span<T> buffer(storage);
    if (id == 0) {
      clock.drive([&, out = queue.producer()](std::uint64_t first) mutable {
        for (std::size_t done = 0; done < stride; done += block)
          Access::send(out, buffer, first + done);
      });
    } else {
      rate =
          clock.follow([&, in = queue.consumer()](std::uint64_t first) mutable {
            std::uint64_t errors = 0;
            for (std::size_t done = 0; done < stride; done += block) {
              errors |= Access::receive(in, buffer, first + done);
            }
            return errors;
          });
    }
  });
  return {rate * sizeof(T) / 1e3};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_BULK_H_
