// DPDK's rte_ring, holding items by value. It needs none of DPDK's set-up.

#ifndef ACQREL_BENCH_PEERS_DPDK_H_
#define ACQREL_BENCH_PEERS_DPDK_H_

#include <cstddef>
#include <cstdlib>
#include <memory>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && defined(ACQREL_LINKS_DPDK)
#include <rte_config.h>
#include <rte_ring.h>

namespace acqrel::bench {

template <typename T, bool ManyProducers, bool ManyConsumers>
class RteRing {
 public:
  using value_type = T;

  explicit RteRing(std::size_t capacity) {
    const auto count = static_cast<unsigned>(capacity);
    const auto bytes =
        static_cast<std::size_t>(rte_ring_get_memsize_elem(sizeof(T), count));
    ring_.reset(
        static_cast<rte_ring*>(std::aligned_alloc(RTE_CACHE_LINE_SIZE, bytes)));
    rte_ring_init(ring_.get(), "bench", count, 0);
  }

  bool try_push(const T& item) {
    return (ManyProducers
                ? rte_ring_mp_enqueue_bulk_elem(ring_.get(), &item, sizeof(T),
                                                1, nullptr)
                : rte_ring_sp_enqueue_bulk_elem(ring_.get(), &item, sizeof(T),
                                                1, nullptr)) != 0;
  }
  bool try_pop(T& item) {
    return (ManyConsumers
                ? rte_ring_mc_dequeue_bulk_elem(ring_.get(), &item, sizeof(T),
                                                1, nullptr)
                : rte_ring_sc_dequeue_bulk_elem(ring_.get(), &item, sizeof(T),
                                                1, nullptr)) != 0;
  }

 private:
  std::unique_ptr<rte_ring, decltype(&std::free)> ring_{nullptr, std::free};
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, bool, bool>
using RteRing = Missing<"libdpdk-dev">;
}

#endif

#endif  // ACQREL_BENCH_PEERS_DPDK_H_
