// Every structure with handles, behind one way of making it and its two ends.

#ifndef ACQREL_TESTS_SUPPORT_STRUCTURES_H_
#define ACQREL_TESTS_SUPPORT_STRUCTURES_H_

#include <array>
#include <cstddef>
#include <span>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "tests/support/queues.h"

namespace acqrel::test {

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
struct Broadcast : BroadcastQueue<T, Wait, Backend> {
  explicit Broadcast(std::size_t capacity)
      : Broadcast::BroadcastQueue(capacity, 4) {}
};

template <typename Backend>
using StructuresOn = testing::Types<
    SpscQueue<int, SleepWait, Backend>, MpscQueue<int, SleepWait, Backend>,
    SpmcQueue<int, SleepWait, Backend>, MpmcQueue<int, SleepWait, Backend>,
    UnboundedQueue<int, SleepWait, Backend>, Broadcast<int, SleepWait, Backend>,
    LossyBroadcastQueue<int, SleepWait, Backend>,
    ByteStream<SleepWait, Backend>, SpscRecordQueue<SleepWait, Backend>,
    MpscRecordQueue<SleepWait, Backend>>;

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

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_STRUCTURES_H_
