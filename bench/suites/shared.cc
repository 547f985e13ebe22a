// SpscQueue between two processes.

#include "acqrel/queue/shared.h"

#include "acqrel/queue/spsc_queue.h"
#include "bench/peers/interprocess.h"
#include "bench/peers/kernel.h"
#include "bench/suites/field.h"
#include "bench/suites/suites.h"
#include "bench/workloads/latency.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {
namespace {

template <typename T>
T or_fail(Result<T, Error> result) {
  if (!result) fail(result.error().message().c_str());
  return *std::move(result);
}

// Has the face of a queue, for Blocking.
template <typename T, typename Wait>
class InSegment {
  using Queue = Shared<SpscQueue<T, Wait>>;

 public:
  using value_type = T;

  explicit InSegment(std::size_t capacity)
      : queue_(or_fail(Queue::create(
            "/acqrel-bench-" + std::to_string(getpid()), capacity))) {
    Queue::remove(queue_.name());
  }

  auto producer() { return or_fail(queue_.producer()); }
  auto consumer() { return or_fail(queue_.consumer()); }

 private:
  Queue queue_;
};

template <typename T>
Contest throughput() {
  Contest contest{
      .name = "shared/throughput/" + size_label<T>(),
      .metrics = {kItemRate},
      .contestants = {{"acqrel between threads", Kind::baseline,
                       stream<Blocking<SpscQueue<T>>>}},
      .targets = {{named("acqrel"), named("acqrel between threads"), 0.9}}};
  const Field field{contest, []<typename C>(const Trial& trial) {
                      return stream<C, run_processes>(trial);
                    }};
  enter<Blocking<InSegment<T, SleepWait>>>(field, "acqrel", Kind::ours);
  if constexpr (sizeof(T) == 64) {
    enter<MessageQueue<T>>(field, "boost message_queue", Kind::peer);
    enter<UnixSocket<T, false>>(field, "unix socket", Kind::peer);
    enter<UnixSocket<T, true>>(field, "unix socket, polled", Kind::peer);
    contest.targets.push_back(
        {named("acqrel"), named("boost message_queue"), 20});
    contest.targets.push_back({named("acqrel"), best_of("unix socket"), 20});
  }
  return contest;
}

Contest shared_round_trips() {
  using T = std::uint64_t;
  Contest contest{
      .name = "shared/round_trip",
      .metrics = {kRoundTrip},
      .targets = {{named("acqrel spinning"), best_of("unix socket"), 0.2}}};
  const Field field{contest, []<typename C>(const Trial& trial) {
                      return round_trip<C, run_processes>(trial);
                    }};
  enter<Blocking<InSegment<T, SpinWait>>>(field, "acqrel spinning", Kind::ours);
  enter<Blocking<InSegment<T, SleepWait>>>(field, "acqrel", Kind::ours);
  enter<UnixSocket<T, false>>(field, "unix socket", Kind::peer);
  enter<UnixSocket<T, true>>(field, "unix socket, polled", Kind::peer);
  return contest;
}

}  // namespace

void add_shared(Contests& contests) {
  contests.insert(contests.end(),
                  {throughput<Record<8>>(), throughput<Record<64>>(),
                   shared_round_trips()});
}

}  // namespace acqrel::bench
