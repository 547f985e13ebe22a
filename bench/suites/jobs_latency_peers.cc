// The peers in the jobs that time a reply and a burst.

#include <cstddef>

#include "bench/suites/jobs.h"
#include "bench/suites/latency_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_jobs_latency_peers(Comparisons& comparisons, std::size_t cpus) {
  const jobs::Rows rows(comparisons, cpus);
  add_spsc_latency_peers<jobs::Small>(rows.reply());
  add_mpmc_latency_peers<jobs::Small>(rows.reply());
  add_spsc_latency_peers<jobs::Message>(rows.burst());
  add_mpmc_latency_peers<jobs::Message>(rows.burst());
}

}  // namespace acqrel::bench
