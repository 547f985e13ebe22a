// Every comparison, a suite at a time.

#ifndef ACQREL_BENCH_SUITES_SUITES_H_
#define ACQREL_BENCH_SUITES_SUITES_H_

#include "bench/harness/comparison.h"

namespace acqrel::bench {

void add_grid_small(Comparisons& comparisons);
void add_grid_large(Comparisons& comparisons);
void add_inlined_o2(Comparisons& comparisons);
void add_inlined_o3(Comparisons& comparisons);
void add_spsc_throughput(Comparisons& comparisons);
void add_spsc_bulk(Comparisons& comparisons);
void add_spsc_latency(Comparisons& comparisons);
void add_work_queues(Comparisons& comparisons, std::size_t cpus);
void add_unbounded(Comparisons& comparisons, std::size_t cpus);
void add_lock_free(Comparisons& comparisons, std::size_t cpus);
void add_broadcast(Comparisons& comparisons, std::size_t cpus);
void add_seqlock(Comparisons& comparisons, std::size_t cpus);
void add_bytes(Comparisons& comparisons);
void add_shared(Comparisons& comparisons);
void add_events(Comparisons& comparisons);
void add_costs(Comparisons& comparisons);

inline Comparisons all_comparisons(std::size_t cpus) {
  Comparisons comparisons;
  add_grid_small(comparisons);
  add_grid_large(comparisons);
  add_inlined_o2(comparisons);
  add_inlined_o3(comparisons);
  add_spsc_throughput(comparisons);
  add_spsc_bulk(comparisons);
  add_spsc_latency(comparisons);
  add_work_queues(comparisons, cpus);
  add_unbounded(comparisons, cpus);
  add_lock_free(comparisons, cpus);
  add_broadcast(comparisons, cpus);
  add_seqlock(comparisons, cpus);
  add_bytes(comparisons);
  add_shared(comparisons);
  add_events(comparisons);
  add_costs(comparisons);
  return comparisons;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SUITES_H_
