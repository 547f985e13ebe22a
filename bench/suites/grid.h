// The main suite: one producer and one consumer, over structures, ring sizes,
// items and work. Every queue is reached through the same kind of call.

#ifndef ACQREL_BENCH_SUITES_GRID_H_
#define ACQREL_BENCH_SUITES_GRID_H_

#include <array>
#include <memory>
#include <string>
#include <type_traits>

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/harness/comparison.h"
#include "bench/peers/atomic_queue.h"
#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/registry.h"
#include "bench/workloads/calls.h"

namespace acqrel::bench {

// An unoptimised build is only tested, so it compiles a part of the grid.
#if defined(__OPTIMIZE__)
inline constexpr bool kWholeGrid = true;
#else
inline constexpr bool kWholeGrid = false;
#endif

template <typename Peer>
using EndsOf = std::conditional_t<
    IsMissing<Peer>, Peer,
    PeerEnds<Peer, typename std::conditional_t<IsMissing<Peer>, std::string,
                                               Peer>::value_type>>;

template <typename T>
class GridCell {
 public:
  GridCell(Comparison& comparison, std::size_t capacity, Worker worker)
      : comparison_(comparison), capacity_(capacity), worker_(worker) {}

  template <typename Queue>
  void add_ours() {
    add<OurEnds<Queue, true>>("acqrel", Kind::ours);
    add<OurEnds<Queue, false>>("acqrel try", Kind::ours);
  }

  void add_spsc_peers() {
    add_polled<ReaderWriterQueue<T>>("readerwriterqueue");
    if constexpr (std::is_copy_constructible_v<T>)
      add_polled<BoostSpsc<T>>("boost spsc_queue");
    add_for_plain_items<false, false>();
    add_sized<true>();
  }

  template <bool ManyConsumers>
  void add_mpmc_peers() {
    add_polled<XeniumVyukov<T>>("xenium vyukov");
    add_polled<MoodycamelPair<T>>("moodycamel");
    add<EndsOf<TicketRing<T>>>("ticket ring", Kind::peer);
    add_for_plain_items<true, ManyConsumers>();
    add_sized<false>();
  }

 private:
  template <bool ManyProducers, bool ManyConsumers>
  void add_for_plain_items() {
    if constexpr (std::is_trivially_copyable_v<T>) {
      add_polled<CkRing<T, ManyProducers, ManyConsumers>>("ck_ring");
      add_polled<RteRing<T, ManyProducers, ManyConsumers>>("rte_ring");
    }
  }

  // The peers whose size is a template argument.
  template <bool Spsc>
  void add_sized() {
    if (capacity_ == 64) add_sized<Spsc, 64>();
    if constexpr (kWholeGrid) {
      if (capacity_ == 1024) add_sized<Spsc, 1024>();
      if (capacity_ == 65536) add_sized<Spsc, 65536>();
    }
  }

  template <bool Spsc, unsigned Capacity>
  void add_sized() {
    for_each_atomic_queue<T, Capacity, Spsc, false>(
        [&]<typename Queue>(const std::string& name, Queue*) {
          add_polled<AtomicQueueTry<Queue>>(name + " try");
          add<EndsOf<AtomicQueueWaiting<Queue>>>(name + " push/pop",
                                                 Kind::peer);
        });
    if constexpr (std::is_copy_constructible_v<T>)
      add_polled<Iceoryx<T, Capacity, Spsc>>("iceoryx");
  }

  template <typename Peer>
  void add_polled(const std::string& name) {
    add<EndsOf<Peer>>(name, Kind::peer);
    add<EndsOf<Peer>>(name + ", pause", Kind::peer, Retry::pause);
    add<EndsOf<Peer>>(name + ", back-off", Kind::backed_off_peer,
                      Retry::back_off);
  }

  template <typename Made>
  void add(const std::string& name, Kind kind, Retry retry = Retry::spin) {
    if constexpr (IsMissing<Made>) {
      comparison_.missing.insert(Made::kPackage);
    } else {
      add(name, kind, retry, [](std::size_t capacity) -> QueueEnds<T>* {
        return new Made(capacity);
      });
    }
  }

  [[gnu::noinline]] void add(const std::string& name, Kind kind, Retry retry,
                             QueueEnds<T>* (*make)(std::size_t)) {
    comparison_.candidates.push_back(
        {name, kind,
         [make, retry, capacity = capacity_,
          worker = worker_](const Trial& trial) {
           chosen_retry = retry;
           const std::unique_ptr<QueueEnds<T>> ends(make(capacity));
           return call_stream(trial, *ends, capacity, worker);
         }});
  }

  Comparison& comparison_;
  std::size_t capacity_;
  Worker worker_;
};

// For the items that an unoptimised build leaves out.
template <typename T, bool IsTested = false>
  requires(!kWholeGrid && !IsTested)
void add_grid_of(Comparisons&, const std::string&) {}

template <typename T, bool IsTested = false>
void add_grid_of(Comparisons& comparisons, const std::string& item) {
  constexpr std::array kWorkers{"no_work", "producer_works", "consumer_works"};
  for (const std::string structure : {"spsc", "mpsc", "mpmc"}) {
    for (const std::size_t capacity : {64U, 1024U, 65536U}) {
      for (const Worker worker :
           {Worker::nobody, Worker::producer, Worker::consumer}) {
        Comparison& comparison = comparisons.emplace_back(Comparison{
            .name = ("grid/" + structure)
                        .append("/")
                        .append(std::to_string(capacity))
                        .append("/")
                        .append(item)
                        .append("/")
                        .append(kWorkers[static_cast<std::size_t>(worker)]),
            .metrics = {kItemRate},
            .targets = {{named("acqrel"), best(Kind::peer), 0.8,
                         "grid, blocking, best spinning peer", 1.6},
                        {named("acqrel try"), best(Kind::peer), 0.8,
                         "grid, try_ loop, best spinning peer", 1.6},
                        {named("acqrel"), best_peer(), 0,
                         "grid, blocking, best of all variants", 1.25},
                        {named("acqrel try"), best_peer(), 0,
                         "grid, try_ loop, best of all variants", 1.25}}});
        GridCell<T> cell(comparison, capacity, worker);
        if (structure == "spsc")
          cell.template add_ours<SpscQueue<T>>(), cell.add_spsc_peers();
        if (structure == "mpsc")
          cell.template add_ours<MpscQueue<T>>(),
              cell.template add_mpmc_peers<false>();
        if (structure == "mpmc")
          cell.template add_ours<MpmcQueue<T>>(),
              cell.template add_mpmc_peers<true>();
      }
    }
  }
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_GRID_H_
