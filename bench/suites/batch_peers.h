// The peers that many threads can call with a batch of items.

#ifndef ACQREL_BENCH_SUITES_BATCH_PEERS_H_
#define ACQREL_BENCH_SUITES_BATCH_PEERS_H_

#include <cstddef>

#include "bench/peers/concurrentqueue.h"
#include "bench/suites/registry.h"

namespace acqrel::bench {

template <typename T, std::size_t Batch>
void add_batch_peers(const auto& registry) {
  const auto add_one = [&]<bool Grows, bool Counts>(const char* name) {
    add_retrying<MoodycamelBulk<T, Batch, Grows, Counts>>(registry, name,
                                                          Kind::unordered_peer);
  };
  add_one.template operator()<false, false>("moodycamel");
  add_one.template operator()<true, false>("moodycamel, growing");
  add_one.template operator()<false, true>("moodycamel, counting");
  add_one.template operator()<true, true>("moodycamel, counting, growing");
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_BATCH_PEERS_H_
