// A large ring and a fully inlined loop, as atomic_queue's own benchmark has
// them. Each level of optimisation has its own files.

#ifndef ACQREL_BENCH_SUITES_INLINED_H_
#define ACQREL_BENCH_SUITES_INLINED_H_

#include <string>

#include "bench/suites/registry.h"
#include "bench/suites/sizes.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {

// `Level` keeps the linker from merging the loops of two levels.
template <int Level, typename Channel>
struct AtLevel : Channel {
  using Channel::Channel;
};

template <int Level, typename T, std::size_t Slots, bool Spsc>
void visit_inlined(Comparisons& comparisons, auto visit) {
  std::string name = Spsc ? "inlined/spsc/O" : "inlined/mpmc/O";
  name.append(std::to_string(Level)).append("/").append(size_label<T>());
  if (Slots != kUsualInlinedSlots)
    name.append("/").append(std::to_string(Slots));
  const auto workload = []<typename Channel>(const Trial& trial) {
    return stream_in<AtLevel<Level, Channel>>(trial, Slots);
  };
  visit.template operator()<T, Slots, Spsc>(
      Registry{find_or_add(comparisons, {name, {kItemRate}}), workload});
}

// Calls visit<T, Slots, Spsc>(registry) for every comparison.
template <int Level>
void for_each_inlined(Comparisons& comparisons, auto visit) {
  InlinedSlots::for_each([&]<std::size_t Slots>() {
    InlinedBytes::for_each([&]<std::size_t Bytes>() {
      visit_inlined<Level, Record<Bytes>, Slots, true>(comparisons, visit);
      visit_inlined<Level, Record<Bytes>, Slots, false>(comparisons, visit);
    });
  });
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_INLINED_H_
