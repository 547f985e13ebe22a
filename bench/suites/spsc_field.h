// SpscQueue and its peers, for any workload.

#ifndef ACQREL_BENCH_SUITES_SPSC_FIELD_H_
#define ACQREL_BENCH_SUITES_SPSC_FIELD_H_

#include <type_traits>

#include "acqrel/queue/spsc_queue.h"
#include "bench/peers/atomic_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/suites/field.h"

namespace acqrel::bench {

template <typename T, unsigned Capacity, bool Spsc>
void enter_atomic_queues(const auto& field) {
  const auto both_calls = [&]<typename Queue>(const std::string& name, Queue*) {
    enter_polled<AtomicQueueTry<Queue>>(field, name + " try");
    // These calls spin inside the library, and cannot be made to yield.
    if (!field.oversubscribed)
      enter<AtomicQueueWaiting<Queue>>(field, name + " push/pop", Kind::peer);
  };
  both_calls("AtomicQueue2",
             static_cast<AtomicQueue2<T, Capacity, Spsc>*>(nullptr));
  if constexpr (std::is_integral_v<T>) {
    both_calls("AtomicQueue",
               static_cast<AtomicQueue1<T, Capacity, Spsc>*>(nullptr));
  }
}

template <typename T, unsigned Capacity>
void enter_spsc_queues(const auto& field) {
  enter<Blocking<SpscQueue<T>>>(field, "acqrel", Kind::ours);
  enter<Trying<SpscQueue<T>>>(field, "acqrel try", Kind::ours);
  enter_polled<BoostSpsc<T>>(field, "boost spsc_queue");
  enter_polled<ReaderWriterQueue<T>>(field, "readerwriterqueue");
  enter_polled<CkRing<T>>(field, "ck_ring");
  enter_polled<LockedRing<T>>(field, "mutex");
  enter_atomic_queues<T, Capacity, true>(field);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SPSC_FIELD_H_
