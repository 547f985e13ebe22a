// Every comparison, a suite at a time.

#ifndef ACQREL_BENCH_SUITES_SUITES_H_
#define ACQREL_BENCH_SUITES_SUITES_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// Weak, so that a program that is quicker to build can link only some of them.
[[gnu::weak]] void add_jobs_ours(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_jobs_stream_peers(Comparisons& comparisons,
                                         std::size_t cpus);
[[gnu::weak]] void add_jobs_latency_peers(Comparisons& comparisons,
                                          std::size_t cpus);
[[gnu::weak]] void add_jobs_work_peers(Comparisons& comparisons,
                                       std::size_t cpus);
[[gnu::weak]] void add_grid_ours(Comparisons& comparisons);
[[gnu::weak]] void add_grid_earlier(Comparisons& comparisons);
[[gnu::weak]] void add_grid_spsc_peers(Comparisons& comparisons);
[[gnu::weak]] void add_grid_mpmc_peers(Comparisons& comparisons);
[[gnu::weak]] void add_inlined_o2_ours(Comparisons& comparisons);
[[gnu::weak]] void add_inlined_o2_peers(Comparisons& comparisons);
[[gnu::weak]] void add_inlined_o3_ours(Comparisons& comparisons);
[[gnu::weak]] void add_inlined_o3_peers(Comparisons& comparisons);
[[gnu::weak]] void add_spsc_throughput(Comparisons& comparisons);
[[gnu::weak]] void add_spsc_at_rest(Comparisons& comparisons);
[[gnu::weak]] void add_latency_ours(Comparisons& comparisons);
[[gnu::weak]] void add_latency_spsc_peers(Comparisons& comparisons);
[[gnu::weak]] void add_latency_mpmc_peers(Comparisons& comparisons);
[[gnu::weak]] void add_batches_ours(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_batches_peers(Comparisons& comparisons,
                                     std::size_t cpus);
[[gnu::weak]] void add_work_queues(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_contention_ours(Comparisons& comparisons,
                                       std::size_t cpus);
[[gnu::weak]] void add_contention_peers(Comparisons& comparisons,
                                        std::size_t cpus);
[[gnu::weak]] void add_unbounded(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_lock_free(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_broadcast(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_seqlock(Comparisons& comparisons, std::size_t cpus);
[[gnu::weak]] void add_bytes(Comparisons& comparisons);
[[gnu::weak]] void add_shared(Comparisons& comparisons);
[[gnu::weak]] void add_events(Comparisons& comparisons);
[[gnu::weak]] void add_consuming(Comparisons& comparisons);
[[gnu::weak]] void add_waiting_ours(Comparisons& comparisons);
[[gnu::weak]] void add_waiting_earlier(Comparisons& comparisons);
[[gnu::weak]] void add_waiting_peers(Comparisons& comparisons);
[[gnu::weak]] void add_costs(Comparisons& comparisons);

inline Comparisons all_comparisons(std::size_t cpus) {
  Comparisons comparisons;
  const auto add_if_linked = [&](auto* add, auto... arguments) {
    if (add != nullptr) add(comparisons, arguments...);
  };
  add_if_linked(add_jobs_ours, cpus);
  add_if_linked(add_jobs_stream_peers, cpus);
  add_if_linked(add_jobs_latency_peers, cpus);
  add_if_linked(add_jobs_work_peers, cpus);
  add_if_linked(add_grid_ours);
  add_if_linked(add_grid_earlier);
  add_if_linked(add_grid_spsc_peers);
  add_if_linked(add_grid_mpmc_peers);
  add_if_linked(add_inlined_o2_ours);
  add_if_linked(add_inlined_o2_peers);
  add_if_linked(add_inlined_o3_ours);
  add_if_linked(add_inlined_o3_peers);
  add_if_linked(add_spsc_throughput);
  add_if_linked(add_spsc_at_rest);
  add_if_linked(add_latency_ours);
  add_if_linked(add_latency_spsc_peers);
  add_if_linked(add_latency_mpmc_peers);
  add_if_linked(add_batches_ours, cpus);
  add_if_linked(add_batches_peers, cpus);
  add_if_linked(add_work_queues, cpus);
  add_if_linked(add_contention_ours, cpus);
  add_if_linked(add_contention_peers, cpus);
  add_if_linked(add_unbounded, cpus);
  add_if_linked(add_lock_free, cpus);
  add_if_linked(add_broadcast, cpus);
  add_if_linked(add_seqlock, cpus);
  add_if_linked(add_bytes);
  add_if_linked(add_shared);
  add_if_linked(add_events);
  add_if_linked(add_consuming);
  add_if_linked(add_waiting_ours);
  add_if_linked(add_waiting_earlier);
  add_if_linked(add_waiting_peers);
  add_if_linked(add_costs);
  return comparisons;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SUITES_H_
