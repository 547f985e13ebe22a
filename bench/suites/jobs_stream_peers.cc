// The peers in the jobs that are a stream from one producer to one consumer.

#include <cstddef>
#include <memory>
#include <new>

#include "bench/peers/boost.h"
#include "bench/peers/concurrentqueue.h"
#include "bench/peers/interprocess.h"
#include "bench/peers/kernel.h"
#include "bench/peers/locked.h"
#include "bench/peers/readerwriterqueue.h"
#include "bench/peers/tbb.h"
#include "bench/peers/ticket_ring.h"
#include "bench/peers/xenium.h"
#include "bench/suites/atomic_queues.h"
#include "bench/suites/grid_peers.h"
#include "bench/suites/jobs.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

template <typename T>
void add_stream_peers(const GridCell<T>& cell) {
  add_polled_peer<ReaderWriterQueue<T>>(cell, "readerwriterqueue");
  add_polled_peer<BoostSpsc<T>>(cell, "boost spsc_queue");
  add_polled_peer<XeniumVyukov<T>>(cell, "xenium vyukov");
  add_polled_peer<MoodycamelPair<T>>(cell, "moodycamel");
  cell.template add<PeerEnds<TicketRing<T>>>("ticket ring", Kind::peer);
  add_c_peers<false, false>(cell);
  add_peers_of_size<true, jobs::kStreamSlots>(cell);
}

// A channel that holds no pointer works between processes, if they share it.
template <typename Channel>
class Inherited {
 public:
  using value_type = typename Channel::value_type;

  explicit Inherited(std::size_t capacity)
      : channel_(*::new(memory_.get()) Channel(capacity)) {}
  Inherited(const Inherited&) = delete;
  ~Inherited() { std::destroy_at(&channel_); }

  auto sender() { return channel_.sender(); }
  auto receiver() { return channel_.receiver(); }

 private:
  std::shared_ptr<void> memory_ = inherited_memory(sizeof(Channel));
  Channel& channel_;
};

void add_process_peers(const auto& registry) {
  using T = jobs::Message;
  add<MessageQueue<T>>(registry, "boost message_queue", Kind::peer);
  add<UnixSocket<T, false>>(registry, "unix socket", Kind::peer);
  add<UnixSocket<T, true>>(registry, "unix socket, polled", Kind::peer);
  const Registry inherited{
      registry.comparison,
      [workload = registry.workload]<typename C>(const Trial& trial) {
        return workload.template operator()<Inherited<C>>(trial);
      }};
  add_polled<BoostFixedSpsc<T, kCapacity>>(inherited, "boost spsc_queue");
  add_atomic_queues<T, kCapacity, true>(inherited);
}

// Only those that sleep, since a peer that spins takes a whole CPU.
void add_sparse_peers(const auto& registry) {
  using T = jobs::Small;
  add<MutexQueue<T>>(registry, "mutex", Kind::peer);
  add<Wrapped<Polled, BlockingReaderWriterQueue<T>>>(
      registry, "readerwriterqueue, blocking", Kind::peer);
  add<Moodycamel<T, true>>(registry, "moodycamel, blocking", Kind::peer);
  add<TbbBounded<T>>(registry, "tbb", Kind::peer);
}

}  // namespace

void add_jobs_stream_peers(Comparisons& comparisons, std::size_t cpus) {
  const jobs::Rows rows(comparisons, cpus);
  add_stream_peers(rows.stream<jobs::Small>());
  add_stream_peers(rows.stream<jobs::Large>());
  add_process_peers(rows.processes());
  rows.for_each_sparse(
      [](const auto& registry) { add_sparse_peers(registry); });
}

}  // namespace acqrel::bench
