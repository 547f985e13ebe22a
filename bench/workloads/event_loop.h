// Ways to receive a stream, for programs that do not call pop() in a loop.
//
// A way has sender(), finish(), and receive_all(use), which returns after
// the last item.

#ifndef ACQREL_BENCH_WORKLOADS_EVENT_LOOP_H_
#define ACQREL_BENCH_WORKLOADS_EVENT_LOOP_H_

#include <sys/epoll.h>
#include <unistd.h>

#include <cstdint>

#include "bench/harness/owners.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

// An epoll instance that watches one descriptor.
class Poller {
 public:
  explicit Poller(int fd) {
    epoll_event readable{.events = EPOLLIN, .data = {}};
    if (epoll_ctl(poller_, EPOLL_CTL_ADD, fd, &readable) != 0)
      fail("cannot set up epoll");
  }
  Poller(const Poller&) = delete;
  ~Poller() { close(poller_); }

  void wait() const {
    epoll_event event{};
    epoll_wait(poller_, &event, 1, -1);
  }

 private:
  int poller_ = epoll_create1(0);
};

template <typename Way>
[[gnu::flatten, gnu::noinline]] void send_until_due(const Trial& trial,
                                                    Way& way,
                                                    Clock::time_point& start) {
  auto send = way.sender();
  std::uint64_t number = 0;
  while (number < kCapacity) send(++number);  // Maps the pages.
  for (start = Clock::now(); Clock::now() - start < trial.duration;) {
    for (const auto end = number + kStride; number != end;) send(++number);
  }
  way.finish();
}

// Returns how many items came.
template <typename Way>
[[gnu::flatten, gnu::noinline]] std::uint64_t receive_checked(Way& way) {
  std::uint64_t count = 0;
  std::uint64_t errors = 0;
  way.receive_all([&](std::uint64_t item) { errors |= item ^ ++count; });
  if (errors != 0) fail("a stream delivered wrong data");
  return count;
}

template <typename Way>
Sample until_finished(const Trial& trial) {
  const OnHeap<Way> way;
  Clock::time_point start, end;
  std::uint64_t count = 0;
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) return send_until_due(trial, *way, start);
    count = receive_checked(*way);
    end = Clock::now();
  });
  return {static_cast<double>(count - kCapacity) / seconds_between(start, end) /
          1e6};
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_EVENT_LOOP_H_
