// The typed queues, for typed tests.

#ifndef ACQREL_TESTS_SUPPORT_QUEUES_H_
#define ACQREL_TESTS_SUPPORT_QUEUES_H_

#include <gtest/gtest.h>

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"

namespace acqrel::test {

template <template <typename, typename, typename> typename Template,
          bool ManyProducers, bool ManyConsumers>
struct Kind {
  template <typename T, typename Wait = SleepWait,
            typename Backend = arch::DefaultBackend>
  using Queue = Template<T, Wait, Backend>;

  static constexpr bool kManyProducers = ManyProducers;
  static constexpr bool kManyConsumers = ManyConsumers;
};

struct Spsc : Kind<SpscQueue, false, false> {};
struct LowLatency : Kind<LowLatencyQueue, false, false> {};
struct Mpsc : Kind<MpscQueue, true, false> {};
struct Spmc : Kind<SpmcQueue, false, true> {};
struct Mpmc : Kind<MpmcQueue, true, true> {};
struct LockFree : Kind<LockFreeQueue, true, true> {};
// The capacity that a test asks for becomes the size of its segments.
struct Unbounded : Kind<UnboundedQueue, true, true> {};

template <typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
struct SixteenLanes : FanInQueue<T, Wait, Backend> {
  explicit SixteenLanes(std::size_t capacity, auto... more)
      : SixteenLanes::FanInQueue(capacity, 16, more...) {}
};
struct FanIn : Kind<SixteenLanes, true, false> {};

using BoundedKinds =
    testing::Types<Spsc, LowLatency, Mpsc, Spmc, Mpmc, LockFree>;
// Those that keep one order for all items.
using OrderedKinds =
    testing::Types<Spsc, LowLatency, Mpsc, Spmc, Mpmc, LockFree, Unbounded>;
using Kinds = testing::Types<Spsc, LowLatency, Mpsc, Spmc, Mpmc, LockFree,
                             Unbounded, FanIn>;

template <typename K, typename T, typename Wait = SleepWait,
          typename Backend = arch::DefaultBackend>
using QueueOf = typename K::template Queue<T, Wait, Backend>;

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_QUEUES_H_
