// Every contest, a suite at a time.

#ifndef ACQREL_BENCH_SUITES_SUITES_H_
#define ACQREL_BENCH_SUITES_SUITES_H_

#include "bench/harness/contest.h"

namespace acqrel::bench {

void add_spsc_throughput(Contests& contests);
void add_spsc_bulk(Contests& contests);
void add_spsc_latency(Contests& contests);

inline Contests all_contests() {
  Contests contests;
  add_spsc_throughput(contests);
  add_spsc_bulk(contests);
  add_spsc_latency(contests);
  return contests;
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SUITES_H_
