// One item a call: SpscQueue, its peers, the ladder, and the backends.

#include "bench/ladder.h"
#include "bench/peers/atomic_ops.h"
#include "bench/suites/sizes.h"
#include "bench/suites/spsc_queues.h"
#include "bench/suites/suites.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {
namespace {

template <typename T, typename Backend>
using On = Blocking<SpscQueue<T, SleepWait, Backend>>;

template <typename T>
Comparison spsc_throughput() {
  Comparison comparison{"spsc/throughput/" + size_label<T>(), {kItemRate}};
  const Registry registry{comparison, []<typename C>(const Trial& trial) {
                            return stream<C>(trial);
                          }};
  add_spsc_queues<T, kCapacity>(registry);
  add<Polled<SeqCstRing<T>>>(registry, "ladder 1: seq_cst", Kind::baseline);
  add<Polled<AcquireReleaseRing<T, 8>>>(registry, "ladder 2: acquire/release",
                                        Kind::baseline);
  add<Polled<AcquireReleaseRing<T, arch::kPadding>>>(
      registry, "ladder 3: aligned", Kind::baseline);
  add<Polled<CachedRing<T>>>(registry, "ladder 4: cached indices",
                             Kind::baseline);
  add<Polled<CachedRing<T, true>>>(registry, "ladder 5: pacing",
                                   Kind::baseline);
  add<Polled<CachedRing<T, true, true>>>(registry, "ladder 6: prefetch",
                                         Kind::baseline);
  comparison.targets = {
      {named("acqrel"), best_peer(), 1, "inlined SPSC, 8 to 1024 B, blocking"},
      {named("acqrel try"), best_peer(), 1,
       "inlined SPSC, 8 to 1024 B, try_ loop"}};
  if (sizeof(T) == 8)
    comparison.targets.push_back(
        {named("acqrel"), named("ladder 1: seq_cst"), 30});
  return comparison;
}

template <typename T, typename Ops = AtomicOps>
Comparison backends() {
  Comparison comparison{
      "spsc/backends/" + size_label<T>(),
      {kItemRate},
      {{"std", Kind::ours, stream<On<T, arch::StdBackend>>},
       {"builtin", Kind::ours, stream<On<T, arch::BuiltinBackend>>},
       {"asm", Kind::ours, stream<On<T, arch::AsmBackend>>}}};
  if constexpr (!IsMissing<Ops>)
    comparison.candidates.push_back(
        {"atomic_ops", Kind::ours, stream<On<T, Ops>>});
  return comparison;
}

}  // namespace

void add_spsc_throughput(Comparisons& comparisons) {
  Sizes<8, 64, 128, 256, 1024>::for_each([&]<std::size_t Bytes>() {
    comparisons.push_back(spsc_throughput<Record<Bytes>>());
  });
  comparisons.insert(comparisons.end(),
                     {backends<Record<8>>(), backends<Record<64>>()});
}

}  // namespace acqrel::bench
