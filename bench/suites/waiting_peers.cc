// The peers whose consumers sleep.

#include "bench/harness/waiting_table.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/interprocess.h"
#include "bench/peers/kernel.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/peers/tbb.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/suites/waiting.h"

namespace acqrel::bench {
namespace {

template <typename Channel>
void add_sleeping_peer(Comparisons& comparisons, const std::string& name,
                       [[maybe_unused]] Launcher launch = run_threads) {
  if constexpr (IsMissing<Channel>) {
    for (Comparison& comparison : comparisons) {
      if (comparison.suite() == "waiting")
        comparison.missing.insert(Channel::kPackage);
    }
  } else {
    add_waiter(comparisons, name, Role::peer, waiter_of<Channel>(launch));
  }
}

}  // namespace

void add_waiting_peers(Comparisons& comparisons) {
  using T = std::uint64_t;
  add_waiter(comparisons, kMutex, Role::mutex, waiter_of<MutexQueue<T>>());
  add_crowded(comparisons, kMutex, Role::mutex, crowded<MutexQueue<T>>);
  add_sleeping_peer<Wrapped<Polled, BlockingReaderWriterQueue<T>>>(
      comparisons, "BlockingReaderWriterQueue");
  add_sleeping_peer<Moodycamel<T, true>>(comparisons, "moodycamel blocking");
  add_sleeping_peer<TbbBounded<T>>(comparisons, "tbb bounded");
  add_sleeping_peer<MessageQueue<T>>(comparisons, "boost message_queue",
                                     run_processes);
  add_sleeping_peer<UnixSocket<T, false>>(comparisons, "unix socket",
                                          run_processes);
}

}  // namespace acqrel::bench
