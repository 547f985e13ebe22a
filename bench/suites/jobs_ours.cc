// The structure that the manual advises for each job, with its default policy
// and its blocking calls. The table has the rows in this order.

#include <cstddef>

#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/suites/broadcast_fan.h"
#include "bench/suites/in_segment.h"
#include "bench/suites/jobs.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

template <typename T>
struct LaneForEach : FanInQueue<T> {
  explicit LaneForEach(std::size_t capacity)
      : FanInQueue<T>(capacity, jobs::kMostThreadsOnASide) {}
};

template <typename T>
void add_our_stream(const GridCell<T>& cell) {
  cell.template add<OurEnds<SpscQueue<T>, true>>("SpscQueue", Kind::ours);
}

}  // namespace

void add_jobs_ours(Comparisons& comparisons, std::size_t cpus) {
  using jobs::kBatchItems;
  using jobs::Message;
  using jobs::Small;
  constexpr Kind kOurs = Kind::ours;
  const jobs::Rows rows(comparisons, cpus);
  add_our_stream(rows.stream<Small>());
  add_our_stream(rows.stream<jobs::Large>());
  add<Batched<SpscQueue<Small>, kBatchItems>>(rows.batched_stream(),
                                              "SpscQueue", kOurs);
  add<Blocking<LowLatencyQueue<Small>>>(rows.reply(), "LowLatencyQueue", kOurs);
  add<Blocking<LowLatencyQueue<Message>>>(rows.burst(), "LowLatencyQueue",
                                          kOurs);
  add<Blocking<LaneForEach<Message>>>(rows.logging(), "FanInQueue", kOurs);
  add<Blocking<MpscQueue<Message>>>(rows.ordered(), "MpscQueue", kOurs);
  add<Blocking<MpmcQueue<Message>>>(rows.work(), "MpmcQueue", kOurs);
  add<Batched<MpmcQueue<Small>, kBatchItems>>(rows.batched_work(), "MpmcQueue",
                                              kOurs);
  add<Broadcast<Message>>(rows.broadcast(), "BroadcastQueue", kOurs);
  add<Blocking<InSegment<Message, Shared<SpscQueue<Message>>>>>(
      rows.processes(), "Shared SpscQueue", kOurs);
  rows.for_each_sparse([](const auto& registry) {
    add<Blocking<SpscQueue<Small>>>(registry, "SpscQueue", kOurs);
  });
}

}  // namespace acqrel::bench
