// The ways of adding a peer to a cell of the grid.

#ifndef ACQREL_BENCH_SUITES_GRID_PEERS_H_
#define ACQREL_BENCH_SUITES_GRID_PEERS_H_

#include <string>
#include <type_traits>

#include "bench/peers/atomic_queue.h"
#include "bench/peers/ck.h"
#include "bench/peers/dpdk.h"
#include "bench/peers/iceoryx.h"
#include "bench/suites/grid.h"

namespace acqrel::bench {

template <typename Peer, typename T>
using EndsOf = std::conditional_t<IsMissing<Peer>, Peer, PeerEnds<Peer, T>>;

template <typename Peer, typename T>
void add_polled_peer(const GridCell<T>& cell, const std::string& name) {
  using Made = EndsOf<Peer, T>;
  cell.template add<Made>(name, Kind::peer);
  cell.template add<Made>(name + ", pause", Kind::peer, Retry::pause);
  cell.template add<Made>(name + ", back-off", Kind::backed_off_peer,
                          Retry::back_off);
}

// The peers that hold only plain bytes.
template <bool ManyProducers, bool ManyConsumers, typename T>
void add_c_peers(const GridCell<T>& cell) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    add_polled_peer<CkRing<T, ManyProducers, ManyConsumers>>(cell, "ck_ring");
    add_polled_peer<RteRing<T, ManyProducers, ManyConsumers>>(cell, "rte_ring");
  }
}

// The peers whose size is a template argument.
template <bool Spsc, std::size_t Slots, typename T>
void add_peers_of_size(const GridCell<T>& cell) {
  for_each_atomic_queue<T, Slots, Spsc, false>(
      [&]<typename Queue>(const std::string& name, Queue*) {
        add_polled_peer<AtomicQueueTry<Queue>>(cell, name + " try");
        cell.template add<EndsOf<AtomicQueueWaiting<Queue>, T>>(
            name + " push/pop", Kind::peer);
      });
  if constexpr (std::is_copy_constructible_v<T>)
    add_polled_peer<Iceoryx<T, Slots, Spsc>>(cell, "iceoryx");
}

template <bool Spsc, typename T>
void add_sized_peers(const GridCell<T>& cell) {
  GridSlots::for_each([&]<std::size_t Slots>() {
    if (cell.capacity == Slots) add_peers_of_size<Spsc, Slots>(cell);
  });
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_GRID_PEERS_H_
