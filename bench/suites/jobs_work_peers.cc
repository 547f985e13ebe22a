// The peers in the jobs with many threads, or with many items a call.

#include <cstddef>

#include "bench/peers/boost.h"
#include "bench/peers/ck.h"
#include "bench/suites/batch_peers.h"
#include "bench/suites/broadcast_peers.h"
#include "bench/suites/jobs.h"
#include "bench/suites/suites.h"
#include "bench/suites/work_peers.h"

namespace acqrel::bench {
namespace {

template <typename Queue>
using InBatches = Batched<Queue, jobs::kBatchItems>;

void add_peers_into_one(const auto& registry) {
  add_ordered_work_peers<jobs::Message>(registry);
  add_polled<CkRing<jobs::Message, true, false>>(registry, "ck_ring, mpsc");
}

}  // namespace

void add_jobs_work_peers(Comparisons& comparisons, std::size_t cpus) {
  using jobs::Message;
  using jobs::Small;
  const jobs::Rows rows(comparisons, cpus);
  add_retrying<Wrapped<InBatches, BoostBulk<Small>>>(rows.batched_stream(),
                                                     "boost spsc_queue");
  add_batch_peers<Small, jobs::kBatchItems>(rows.batched_stream());
  add_peers_into_one(rows.logging());
  add_unordered_work_peers<Message>(rows.logging());
  add_peers_into_one(rows.ordered());
  add_ordered_work_peers<Message>(rows.work());
  add_unordered_work_peers<Message>(rows.work());
  add_batch_peers<Small, jobs::kBatchItems>(rows.batched_work());
  add_broadcast_peers<Message>(rows.broadcast());
}

}  // namespace acqrel::bench
