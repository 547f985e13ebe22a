// Many items a call: blocks through an SPSC queue, and batches through an MPMC.

#ifndef ACQREL_BENCH_SUITES_BATCHES_H_
#define ACQREL_BENCH_SUITES_BATCHES_H_

#include <cstddef>
#include <string>

#include "bench/suites/registry.h"
#include "bench/suites/sizes.h"
#include "bench/workloads/bulk.h"
#include "bench/workloads/many_to_many.h"

namespace acqrel::bench {

inline constexpr std::size_t kItemsInBatch = 64;

template <typename T>
struct BlockRow {
  std::string label() const { return ", " + std::to_string(kib) + " KiB"; }

  // `Access` is Copied or InPlace.
  template <typename Access>
  auto registry() const {
    return Registry{comparison,
                    [bytes = kib * 1024]<typename Queue>(const Trial& trial) {
                      return bulk<Queue, Access>(trial, bytes);
                    }};
  }

  Comparison& comparison;
  std::size_t kib;
};

// Calls visit(BlockRow<T>) for each size of item and of block.
void for_each_block(Comparisons& comparisons, auto visit) {
  Sizes<8, 64, 256>::for_each([&]<std::size_t Bytes>() {
    using T = Record<Bytes>;
    Comparison& comparison =
        find_or_add(comparisons, {"spsc/bulk/" + size_label<T>(), {kByteRate}});
    for (const std::size_t kib : {4U, 32U}) visit(BlockRow<T>{comparison, kib});
  });
}

// Calls visit<T>(registry) for each count of threads and size of item.
void for_each_batch(Comparisons& comparisons, std::size_t cpus, auto visit) {
  for (const ThreadCount count : {ThreadCount{1, 1}, ThreadCount{4, 4}}) {
    Sizes<8, 64>::for_each([&]<std::size_t Bytes>() {
      using T = Record<Bytes>;
      Comparison& comparison = find_or_add(
          comparisons,
          {.name = "work/batches/" + count.label() + "/" + size_label<T>(),
           .metrics = kManyToMany,
           .threads = count.threads()});
      visit.template operator()<T>(
          Registry{comparison, many_to_many(count), count.threads() > cpus});
    });
  }
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_BATCHES_H_
