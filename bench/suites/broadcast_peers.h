// The peers of a broadcast queue, which are a queue for each reader.

#ifndef ACQREL_BENCH_SUITES_BROADCAST_PEERS_H_
#define ACQREL_BENCH_SUITES_BROADCAST_PEERS_H_

#include <cstdint>
#include <type_traits>

#include "bench/peers/atomic_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/registry.h"
#include "bench/workloads/fan_out.h"

namespace acqrel::bench {

template <typename Queue>
using PolledEach = OneEach<Polled<Queue>>;

template <typename T>
void add_broadcast_peers(const auto& registry) {
  add_retrying<Wrapped<PolledEach, BoostSpsc<T>>>(registry,
                                                  "boost spsc_queue each");
  add_retrying<Wrapped<PolledEach, ReaderWriterQueue<T>>>(
      registry, "readerwriterqueue each");
  add_retrying<Wrapped<PolledEach, CkRing<T>>>(registry, "ck_ring each");
  using Atomic =
      std::conditional_t<std::is_integral_v<T>,
                         AtomicQueue1<std::uint64_t, kCapacity, true>,
                         AtomicQueue2<T, kCapacity, true>>;
  add_retrying<Wrapped<PolledEach, AtomicQueueTry<Atomic>>>(
      registry, "atomic_queue each");
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_BROADCAST_PEERS_H_
