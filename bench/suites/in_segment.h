// A queue in shared memory, with the face of an ordinary queue, for Blocking.

#ifndef ACQREL_BENCH_SUITES_IN_SEGMENT_H_
#define ACQREL_BENCH_SUITES_IN_SEGMENT_H_

#include <unistd.h>

#include <cstddef>
#include <string>
#include <utility>

#include "bench/harness/threads.h"

namespace acqrel::bench {

auto or_fail(auto result) {
  if (!result) fail(result.error().message().c_str());
  return *std::move(result);
}

// `Queue` is a Shared<...> of T.
template <typename T, typename Queue>
class InSegment {
 public:
  using value_type = T;

  explicit InSegment(std::size_t capacity)
      : queue_(or_fail(Queue::create(
            "/acqrel-bench-" + std::to_string(getpid()), capacity))) {
    Queue::remove(queue_.name());
  }

  auto producer() { return or_fail(queue_.producer()); }
  auto consumer() { return or_fail(queue_.consumer()); }

 private:
  Queue queue_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_IN_SEGMENT_H_
