// Every contest, a suite at a time.

#ifndef ACQREL_BENCH_SUITES_SUITES_H_
#define ACQREL_BENCH_SUITES_SUITES_H_

#include "bench/harness/contest.h"

namespace acqrel::bench {

void add_spsc_throughput(Contests& contests);
void add_spsc_bulk(Contests& contests);
void add_spsc_latency(Contests& contests);
void add_work_queues(Contests& contests, std::size_t cpus);
void add_unbounded(Contests& contests, std::size_t cpus);
void add_broadcast(Contests& contests, std::size_t cpus);
void add_seqlock(Contests& contests, std::size_t cpus);
void add_bytes(Contests& contests);
void add_shared(Contests& contests);
void add_costs(Contests& contests);

inline Contests all_contests(std::size_t cpus) {
  Contests contests;
  add_spsc_throughput(contests);
  add_spsc_bulk(contests);
  add_spsc_latency(contests);
  add_work_queues(contests, cpus);
  add_unbounded(contests, cpus);
  add_broadcast(contests, cpus);
  add_seqlock(contests, cpus);
  add_bytes(contests);
  add_shared(contests);
  add_costs(contests);
  return contests;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SUITES_H_
