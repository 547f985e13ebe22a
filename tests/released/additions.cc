// Uses what 1a1e439 and 6ffd734 added. The surface test sees only declarations,
// so this shows that the calls still build, and what they do.

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <source_location>
#include <stop_token>
#include <thread>
#include <utility>
#include <vector>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/memory.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/views.h"
#include "acqrel/queue/wait.h"
#include "acqrel/queue/wait_set.h"

namespace {

using namespace acqrel;
using namespace std::chrono_literals;

void check(bool holds,
           std::source_location place = std::source_location::current()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%u: failed\n", place.file_name(), place.line());
  std::abort();
}

void drops_the_oldest(auto&& queue) {
  auto out = queue.producer();
  auto in = queue.consumer();
  check(!out.force_push(1).value() && !out.force_push(2).value());
  check(out.force_push(3).value() == 1);
  check(in.pop().value() == 2 && in.pop().value() == 3);
  queue.close();
  check(out.force_push(4) == Status::closed);
}

void lends_in_place(auto&& queue) {
  auto out = queue.producer();
  auto in = queue.consumer();
  check(in.try_peek_for(0s) == Status::timeout);
  check(out.push(std::make_unique<int>(5)).has_value());
  check(*in.try_peek_for(1s, 1).value()[0] == 5 && *in.peek().value()[0] == 5);
  check(in.release(1) && in.try_pop() == Status::empty);
}

void keeps_each_producers_order() {
  auto [out, in] = make_channel<FanInQueue<int, BlockWait>>(4, 2);
  check(in.queue().max_producers() == 2);
  const auto send = [](auto sender, int first) {
    for (int item = first; item < first + 100; ++item) sender.push(item);
  };
  const std::jthread low(send, out, 0);
  const std::jthread high(send, std::move(out), 100);
  std::array next{0, 100};
  for (const int item : in) check(item == next[item < 100 ? 0 : 1]++);
  check(next == std::array{100, 200});
}

void ends_items_with_the_last_receiver() {
  auto [out, in] = make_channel<MpscQueue<std::shared_ptr<int>>>(4);
  std::vector items{std::make_shared<int>(1)};
  const std::weak_ptr<int> watch = items[0];
  check(out.push_many(as_moved(items)).value() == 1 && !watch.expired());
  {
    const auto last = std::move(in);
  }
  check(watch.expired() && out.push(nullptr) == Status::closed);
}

void serves_the_higher_priority() {
  LowLatencyQueue<int> routine(2);
  LockFreeStack<int> urgent(2, resident_memory());
  auto routine_in = routine.consumer();
  auto urgent_in = urgent.consumer();
  WaitSet set;
  const auto routine_id = set.add(routine_in);
  const auto urgent_id = set.add(urgent_in);
  set.set_priority(urgent_id, 1);
  check(set.try_wait() == Status::empty);
  check(routine.producer().push(1) &&
        urgent.producer().push_many(std::array{2, 3}));
  for (const int item : {3, 2})
    check(set.wait().value() == urgent_id && urgent_in.pop().value() == item);
  check(set.wait().value() == routine_id);
}

void runs_stages_in_order() {
  MultiBroadcastQueue<int> queue(4, 2);
  auto first = queue.subscribe();
  auto second = queue.subscribe_after(first);
  check(queue.producer().push(1) && !second.try_pop());
  check(first.consume([](const int& item) { check(item == 1); }).has_value());
  check(second.pop().value() == 1);
  std::stop_source stop;
  stop.request_stop();
  check(second.pop(stop.get_token()) == Status::cancelled);
}

}  // namespace

int main() {
  drops_the_oldest(SpmcQueue<int>(2));
  drops_the_oldest(MpmcQueue<int, BlockWait>(2));
  drops_the_oldest(LockFreeQueue<int>(2));
  lends_in_place(LowLatencyQueue<std::unique_ptr<int>>(2));
  lends_in_place(MpscQueue<std::unique_ptr<int>>(2));
  keeps_each_producers_order();
  ends_items_with_the_last_receiver();
  serves_the_higher_priority();
  runs_stages_in_order();
  return 0;
}
