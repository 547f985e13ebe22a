// A stream through an SpscQueue, with any way of receiving it.

#ifndef ACQREL_BENCH_SUITES_THROUGH_H_
#define ACQREL_BENCH_SUITES_THROUGH_H_

#include <cstdint>

#include "acqrel/queue/spsc_queue.h"
#include "bench/workloads/event_loop.h"

namespace acqrel::bench {

using Numbers = SpscQueue<std::uint64_t>;

// `Receive` is a function of a consumer and of what to do with each item.
template <typename Receive>
struct Through {
  auto sender() {
    return [out = queue.producer()](std::uint64_t item) mutable {
      out.push(item);
    };
  }
  void finish() { queue.close(); }
  void receive_all(auto use) { Receive{}(queue.consumer(), use); }

  Numbers queue{kCapacity};
};

struct PopEach {
  void operator()(auto in, auto use) const {
    while (const auto item = in.pop()) use(*item);
  }
};
using Pop = Through<PopEach>;

inline constexpr auto kUntilFinished = []<typename Way>(const Trial& trial) {
  return until_finished<Way>(trial);
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_THROUGH_H_
