// WaitSet, beside a plain pop() and other ways to feed an event loop.

#include <sys/eventfd.h>

#include <deque>

#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"
#include "bench/peers/asio.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/suites/through.h"
#include "bench/workloads/event_loop.h"
#include "bench/workloads/footprint.h"
#include "bench/workloads/latency.h"

namespace acqrel::bench {
namespace {

// Queues that never get an item, and their consumers in a set.
struct IdleMembers {
  IdleMembers(WaitSet& set, std::size_t count) {
    while (queues.size() < count)
      set.add(consumers.emplace_back(queues.emplace_back(64).consumer()));
  }

  std::deque<Numbers> queues;
  std::deque<Numbers::Consumer> consumers;
};

// A member's turn is all that it has, or else one item.
template <std::size_t Idle, bool TakesAll = true>
struct ServeInLoop {
  void operator()(auto in, auto use) const {
    WaitSet set;
    const IdleMembers others(set, Idle);
    set.add(in);
    for (const Poller poller(set.fd());; poller.wait()) {
      while (set.try_wait()) {
        if ((TakesAll ? in.try_consume_all(use).error()
                      : in.try_consume(use).error()) == Status::closed)
          return;
      }
    }
  }
};

// What a program does without a WaitSet: an eventfd write for each push.
class WithEventFd {
 public:
  using value_type = std::uint64_t;

  explicit WithEventFd(std::size_t capacity = kCapacity) : queue_(capacity) {}
  ~WithEventFd() { close(fd_); }

  auto sender() {
    return [this, out = queue_.producer()](std::uint64_t item) mutable {
      out.push(item);
      eventfd_write(fd_, 1);
    };
  }
  void finish() { queue_.close(), eventfd_write(fd_, 1); }
  void receive_all(auto use) {
    for (auto in = queue_.consumer(); receive(in, use);) {
    }
  }
  auto receiver() {
    return
        [this, in = queue_.consumer()](auto use) mutable { receive(in, use); };
  }

 private:
  // It resets the descriptor only once it has no item, as a WaitSet does.
  bool receive(auto& in, auto use) {
    for (bool is_reset = false;; is_reset = !is_reset) {
      if (const auto taken = in.try_consume(use); taken != Status::empty)
        return taken.has_value();
      eventfd_t count = 0;
      is_reset ? poller_.wait() : void(eventfd_read(fd_, &count));
    }
  }

  SpscQueue<std::uint64_t, SpinWait> queue_;
  int fd_ = eventfd(0, EFD_NONBLOCK);
  Poller poller_{fd_};
};

struct WithWaitSet {
  using value_type = std::uint64_t;

  explicit WithWaitSet(std::size_t capacity) : queue(capacity) { set.add(in); }

  auto sender() {
    return [out = queue.producer()](std::uint64_t item) mutable {
      out.push(item);
    };
  }
  auto receiver() {
    return [this](auto use) {
      while (!set.try_wait()) poller.wait();
      use(*in.try_pop());
    };
  }

  Numbers queue;
  Numbers::Consumer in = queue.consumer();
  WaitSet set;
  Poller poller{set.fd()};
};

Comparison event_loop_stream() {
  Comparison comparison{"events/stream", {kItemRate}};
  const Registry registry{comparison, kUntilFinished};
  add<Through<ServeInLoop<0>>>(registry, "epoll", Kind::ours);
  add<Through<ServeInLoop<0, false>>>(registry, "epoll, one item a turn",
                                      Kind::ours);
  add<Through<ServeInLoop<63>>>(registry, "epoll, 63 idle members", Kind::ours);
  add<Pop>(registry, "pop", Kind::baseline);
  add<WithEventFd>(registry, "eventfd", Kind::baseline);
  add<AsioPost>(registry, "asio::post", Kind::peer);
  comparison.targets = {
      {named("epoll"), named("pop"), 0.8, "a stream through epoll, pop()"},
      {named("epoll"), named("eventfd"), 20},
      {named("epoll"), named("asio::post"), 1},
      {named("epoll, 63 idle members"), named("epoll"), 0.5}};
  return comparison;
}

Comparison event_loop_wake_up() {
  Comparison comparison{"events/wake_up/10k", kPercentiles};
  comparison.metrics[2].has_targets = false;
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return one_way<C>({trial.cpus, 4 * trial.duration},
                                              std::chrono::microseconds(100));
                          }};
  add<WithWaitSet>(registry, "WaitSet", Kind::ours);
  add<WithEventFd>(registry, "eventfd", Kind::baseline);
  comparison.targets = {{named("WaitSet"), named("eventfd"), 1.2,
                         "wake-up through epoll, an eventfd"}};
  return comparison;
}

Sample idle_set(const Trial& trial) {
  WaitSet set;
  const IdleMembers members(set, 64);
  return {cpu_percent([&] {
    if (set.try_wait_for(5 * trial.duration)) fail("an idle member was ready");
  })};
}

}  // namespace

void add_events(Comparisons& comparisons) {
  comparisons.insert(comparisons.end(), {event_loop_stream(),
                                         event_loop_wake_up(),
                                         {"events/idle/64",
                                          {kIdleCpu},
                                          {{"WaitSet", Kind::ours, idle_set}},
                                          {{named("WaitSet"), {}, 1}}}});
}

}  // namespace acqrel::bench
