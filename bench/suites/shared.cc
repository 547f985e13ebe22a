// SpscQueue between two processes.

#include "acqrel/queue/shared.h"

#include "acqrel/queue/spsc_queue.h"
#include "bench/peers/interprocess.h"
#include "bench/peers/kernel.h"
#include "bench/suites/in_segment.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/latency.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {
namespace {

template <typename T, typename Wait>
using SharedChannel = Blocking<InSegment<T, Shared<SpscQueue<T, Wait>>>>;

template <typename T>
Comparison throughput() {
  Comparison comparison{
      .name = "shared/throughput/" + size_label<T>(),
      .metrics = {kItemRate},
      .candidates = {{"acqrel between threads", Kind::baseline,
                      stream<Blocking<SpscQueue<T>>>}},
      .targets = {{named("acqrel"), named("acqrel between threads"), 0.9}}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return stream<C, run_processes>(trial);
                          }};
  add<SharedChannel<T, SleepWait>>(registry, "acqrel", Kind::ours);
  if constexpr (sizeof(T) == 64) {
    add<MessageQueue<T>>(registry, "boost message_queue", Kind::peer);
    add<UnixSocket<T, false>>(registry, "unix socket", Kind::peer);
    add<UnixSocket<T, true>>(registry, "unix socket, polled", Kind::peer);
    comparison.targets.push_back(
        {named("acqrel"), named("boost message_queue"), 20});
    comparison.targets.push_back({named("acqrel"), best_of("unix socket"), 20});
  }
  return comparison;
}

Comparison shared_round_trips() {
  using T = std::uint64_t;
  Comparison comparison{
      .name = "shared/round_trip",
      .metrics = {kRoundTrip},
      .targets = {{named("acqrel spinning"), best_of("unix socket"), 0.2}}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return round_trip<C, run_processes>(trial);
                          }};
  add<SharedChannel<T, SpinWait>>(registry, "acqrel spinning", Kind::ours);
  add<SharedChannel<T, SleepWait>>(registry, "acqrel", Kind::ours);
  add<UnixSocket<T, false>>(registry, "unix socket", Kind::peer);
  add<UnixSocket<T, true>>(registry, "unix socket, polled", Kind::peer);
  return comparison;
}

}  // namespace

void add_shared(Comparisons& comparisons) {
  comparisons.insert(comparisons.end(),
                     {throughput<Record<8>>(), throughput<Record<64>>(),
                      shared_round_trips()});
}

}  // namespace acqrel::bench
