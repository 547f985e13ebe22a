// SpscQueue and its peers, for any workload.

#ifndef ACQREL_BENCH_SUITES_SPSC_FIELD_H_
#define ACQREL_BENCH_SUITES_SPSC_FIELD_H_

#include <string>
#include <type_traits>

#include "acqrel/queue/spsc_queue.h"
#include "bench/harness/contest.h"
#include "bench/peers/atomic_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/workloads/channel.h"

namespace acqrel::bench {

// Calls enter(name, kind, std::type_identity<Channel>) for each contestant.
template <typename T, unsigned Capacity, typename Enter>
void spsc_field(Enter enter) {
  using std::type_identity;
  const auto polled = [&]<typename Queue>(const std::string& name,
                                          type_identity<Queue>) {
    enter(name, Kind::peer, type_identity<Polled<Queue, Spin>>{});
    enter(name + ", pause", Kind::peer, type_identity<Polled<Queue, Pause>>{});
    enter(name + ", back-off", Kind::backed_off_peer,
          type_identity<Polled<Queue, BackOff>>{});
  };
  const auto both_calls = [&]<typename Queue>(const std::string& name,
                                              type_identity<Queue>) {
    polled(name + " try", type_identity<AtomicQueueTry<Queue>>{});
    enter(name + " push/pop", Kind::peer,
          type_identity<AtomicQueueWaiting<Queue>>{});
  };

  enter("acqrel", Kind::ours, type_identity<Blocking<SpscQueue<T>>>{});
  enter("acqrel try", Kind::ours, type_identity<Trying<SpscQueue<T>>>{});
  polled("boost spsc_queue", type_identity<BoostSpsc<T>>{});
  polled("readerwriterqueue", type_identity<ReaderWriterQueue<T>>{});
  polled("ck_ring", type_identity<CkRing<T>>{});
  polled("mutex", type_identity<LockedRing<T>>{});
  both_calls("AtomicQueue2", type_identity<AtomicQueue2<T, Capacity, true>>{});
  if constexpr (std::is_integral_v<T>) {
    both_calls("AtomicQueue", type_identity<AtomicQueue1<T, Capacity, true>>{});
  }
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SPSC_FIELD_H_
