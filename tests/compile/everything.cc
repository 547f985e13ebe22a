// Uses each structure, since a template that is never used shows no warnings.

#include <array>
#include <chrono>
#include <cstddef>
#include <span>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/channel.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/memory.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "acqrel/queue/wait_set.h"

namespace {

// Unoptimised, GCC 16's own conversion would keep a plug-in loaded.
auto all_of(auto&& array) { return std::span(array.data(), array.size()); }

using namespace acqrel;
constexpr std::chrono::seconds kSecond(1);

bool carries(auto out, auto in) {
  std::array items{1, 2};
  return out.push(3) && out.try_push_for(4, kSecond) &&
         out.push_many(all_of(items)) && in.pop().value_or(0) == 3 &&
         in.try_pop_for(kSecond).value_or(0) == 4 &&
         in.pop_many(all_of(items)).value_or(0U) == 2;
}

bool carries_items(auto&& queue) {
  return carries(queue.producer(), queue.consumer());
}
bool broadcasts(auto&& queue) {
  return carries(queue.producer(), queue.subscribe());
}

bool carries_records(auto&& queue) {
  auto out = queue.producer();
  auto in = queue.consumer();
  return out.push(all_of(std::array<std::byte, 3>{})) && out.push("text") &&
         out.reserve(9) && out.commit(1) && in.peek() && in.release();
}

bool fits_into_a_program() {
  auto [out, in] = acqrel::make_channel<MpscQueue<int>>(4);
  acqrel::WaitSet set;
  const std::size_t id = set.add(in);
  std::array items{1, 2};
  int sum = 0;
  const bool right = !set.try_wait() &&
                     out.push_many(acqrel::as_moved(items)) &&
                     set.wait().value_or(9U) == id &&
                     in.consume([&](int item) { sum += item; });
  out.close();
  for (const int item : in) sum += item;
  return right && sum == 3;
}

struct Counted {
  Counted() = default;
  Counted(const Counted&) noexcept = default;
  Counted& operator=(const Counted&) noexcept = default;
  ~Counted() { ++ends; }

  static int ends;
};
int Counted::ends = 0;

bool disposes() {
  auto [out, in] =
      acqrel::make_channel<MpmcQueue<Counted, acqrel::YieldWait>>(1);
  auto [feed, subscriber] = acqrel::make_channel<BroadcastQueue<Counted>>(1, 1);
  return out.push({}) && out.force_push({}) && in.pop() && feed.push({}) &&
         subscriber.pop() && Counted::ends != 0;
}

bool runs_in_real_time() {
  UnboundedQueue<int, acqrel::NapWait> queue(4, acqrel::resident_memory());
  queue.reserve(8);
  return queue.producer().try_push_no_alloc(1) && queue.consumer().pop();
}

bool stacks() {
  acqrel::LockFreeStack<int> stack(4);
  return stack.producer().push_many(all_of(std::array{1, 2})) &&
         stack.consumer().pop().value_or(0) == 2;
}

bool carries_bytes() {
  ByteStream<> stream(8);
  std::array<std::byte, 3> bytes{};
  return stream.producer().write(all_of(bytes)) &&
         stream.consumer().read(all_of(bytes));
}

}  // namespace

// Compiled, but not run.
bool shares(const char* name) {
  const auto queue = Shared<MpmcQueue<int>>::open_or_create(name, 8);
  const auto fan = Shared<BroadcastQueue<int>>::create(name, 8, 2);
  const auto lock = Shared<Seqlock<int>>::open(name);
  const auto pool = Shared<LockFreeQueue<int>>::replace(name, 8);
  const auto lossy = Shared<LossyBroadcastQueue<int>>::open_read_only(name);
  auto in = pool->consumer().value();
  auto history = lossy->subscribe(acqrel::from_oldest).value();
  acqrel::WaitSet set;
  set.set_priority(set.add(in), 1);
  return pool->producer()->push(1) && set.wait() && history.pop() && queue &&
         fan && lock && lock->store(1) && lock->load() &&
         carries(queue->producer().value(), queue->consumer().value()) &&
         carries(fan->producer().value(), fan->subscribe().value());
}

int main() {
  Seqlock<int> lock(1);
  lock.update([](int& value) { ++value; });
  const bool right =
      carries_items(SpscQueue<int>(4)) && carries_items(MpscQueue<int>(4)) &&
      carries_items(SpmcQueue<int>(4)) && carries_items(MpmcQueue<int>(4)) &&
      carries_items(UnboundedQueue<int>()) &&
      carries_items(LowLatencyQueue<int>(4)) &&
      carries_items(FanInQueue<int>(4, 2)) &&
      carries_items(LockFreeQueue<int>(4)) && stacks() &&
      broadcasts(MultiBroadcastQueue<int>(4, 1)) &&
      broadcasts(BroadcastQueue<int>(4, 1)) &&
      broadcasts(LossyBroadcastQueue<int>(4)) &&
      carries_records(SpscRecordQueue<>(64)) &&
      carries_records(MpscRecordQueue<>(64)) && carries_bytes() &&
      fits_into_a_program() && disposes() && runs_in_real_time() &&
      lock.load() == 2;
  return right ? 0 : 1;
}
