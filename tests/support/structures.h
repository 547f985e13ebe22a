// Every structure with handles, behind one way of making it and its two ends.

#ifndef ACQREL_TESTS_SUPPORT_STRUCTURES_H_
#define ACQREL_TESTS_SUPPORT_STRUCTURES_H_

#include <array>
#include <cstddef>
#include <span>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "tests/support/queues.h"

namespace acqrel::test {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
struct Broadcast : BroadcastQueue<T, Wait, Backend> {
  explicit Broadcast(std::size_t capacity, auto... memory)
      : Broadcast::BroadcastQueue(capacity, 4, memory...) {}
};

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
struct MultiBroadcast : MultiBroadcastQueue<T, Wait, Backend> {
  explicit MultiBroadcast(std::size_t capacity, auto... memory)
      : MultiBroadcast::MultiBroadcastQueue(capacity, 4, memory...) {}
};

template <typename Backend>
using StructuresOn = testing::Types<
    SpscQueue<int, SleepWait, Backend>, MpscQueue<int, SleepWait, Backend>,
    SpmcQueue<int, SleepWait, Backend>, MpmcQueue<int, SleepWait, Backend>,
    UnboundedQueue<int, SleepWait, Backend>, Broadcast<int, SleepWait, Backend>,
    LossyBroadcastQueue<int, SleepWait, Backend>,
    ByteStream<SleepWait, Backend>, SpscRecordQueue<SleepWait, Backend>,
    MpscRecordQueue<SleepWait, Backend>, LockFreeQueue<int, SleepWait, Backend>,
    LockFreeStack<int, SleepWait, Backend>,
    MultiBroadcast<int, SleepWait, Backend>,
    LowLatencyQueue<int, SleepWait, Backend>,
    SixteenLanes<int, SleepWait, Backend>>;

auto reader_of(auto& queue) {
  if constexpr (requires { queue.subscribe(); }) {
    return queue.subscribe();
  } else {
    return queue.consumer();
  }
}

// One item, byte or record, without waiting. Status{} is success.

Status try_send(auto& out) {
  const std::array<std::byte, 1> bytes{};
  if constexpr (requires { out.try_write(bytes); }) {
    return out.try_write(bytes).error();
  } else if constexpr (requires { out.abandon(); }) {
    return out.try_push(bytes).error();
  } else {
    return out.try_push(1).error();
  }
}

Status try_receive(auto& in) {
  std::array<std::byte, 1> bytes{};
  if constexpr (requires { in.try_read(bytes); }) {
    return in.try_read(bytes).error();
  } else if constexpr (requires { in.release(); }) {
    const auto record = in.try_peek();
    return record ? in.release().error() : record.error();
  } else {
    return in.try_pop().error();
  }
}

// The same through a call that waits, given any stop token.

Status send(auto& out, const auto&... stop) {
  if constexpr (requires { out.write("x"); }) {
    return out.write("x", stop...).error();
  } else if constexpr (requires { out.abandon(); }) {
    return out.push("x", stop...).error();
  } else {
    return out.push(1, stop...).error();
  }
}

Status receive(auto& in, const auto&... stop) {
  std::array<std::byte, 1> bytes{};
  if constexpr (requires { in.read(bytes); }) {
    return in.read(bytes, stop...).error();
  } else {
    return in.consume([](const auto&) {}, stop...).error();
  }
}

// Returns false for a structure that is never full.
bool fill(auto& out) {
  for (int count = 0; count < 1000; ++count) {
    if (try_send(out) != Status{}) return true;
  }
  return false;
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_STRUCTURES_H_
