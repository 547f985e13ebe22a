// The broadcast queues, against a plain ring and against a queue for each
// reader.

#include <algorithm>
#include <atomic>
#include <vector>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/ladder.h"
#include "bench/suites/broadcast_fan.h"
#include "bench/suites/broadcast_peers.h"
#include "bench/suites/suites.h"
#include "bench/workloads/fan_out.h"

namespace acqrel::bench {
namespace {

template <typename T>
struct Collected : Broadcast<T> {
  using Broadcast<T>::Broadcast;
  void help() { this->queue_.collector().run(); }
  void stop() { this->queue_.close(); }
};

// Default orders, indices side by side, and a search for the slowest on each
// push.
template <typename T>
class SeqCstBroadcast {
 public:
  using value_type = T;

  SeqCstBroadcast(std::size_t capacity, std::size_t receivers)
      : slots_(capacity), indices_(receivers + 1) {}

  auto sender() {
    return [this](const T& item) {
      const std::uint64_t tail = indices_.back();
      for (const auto& head : indices_) {
        while (tail - head == slots_.capacity()) before_retry(retry_);
      }
      slots_[tail] = item;
      ++indices_.back();
    };
  }
  auto receiver(std::size_t id) {
    return [this, id](auto use) {
      while (indices_[id] == indices_.back()) before_retry(retry_);
      use(slots_[indices_[id]]);
      ++indices_[id];
    };
  }

 private:
  LadderSlots<T> slots_;
  std::vector<std::atomic<std::uint64_t>>
      indices_;  // The heads, then the tail.
  Retry retry_ = chosen_retry;
};

template <typename T>
Comparison fan(std::size_t receivers, std::size_t cpus) {
  Comparison comparison{
      .name = "broadcast/" + std::to_string(receivers) + "/" + size_label<T>(),
      .metrics = {kItemRate},
      .threads = receivers + 1};
  const Registry registry{comparison,
                          [receivers]<typename Fan>(const Trial& trial) {
                            return fan_out<Fan>(trial, receivers);
                          },
                          comparison.threads > cpus};
  add<Broadcast<T>>(registry, "acqrel", Kind::ours);
  add<Collected<T>>(registry, "acqrel with a collector thread", Kind::ours);
  add<SeqCstBroadcast<T>>(registry, "seq_cst ring", Kind::baseline,
                          registry.oversubscribed ? Retry::yield : Retry::spin);
  if (receivers == 1) {
    comparison.candidates.push_back(
        {"SpscQueue", Kind::baseline, stream<Blocking<SpscQueue<T>>>});
    comparison.targets = {{named("acqrel"), named("SpscQueue"), 0.9}};
    return comparison;
  }
  add_broadcast_peers<T>(registry);
  comparison.targets = {
      {named("acqrel"), named("seq_cst ring"), 5},
      {named("acqrel"), best_peer(), 1, "broadcast, a queue for each reader"}};
  return comparison;
}

template <typename T>
Comparison from_many(std::size_t senders, std::size_t receivers) {
  Comparison comparison{
      .name = "broadcast/multi/" + std::to_string(senders) + "x" +
              std::to_string(receivers) + "/" + size_label<T>(),
      .metrics = {kItemRate},
      .targets = {{named("acqrel"), named("MpscQueue each"),
                   receivers == 1 ? 0.8 : 2,
                   "MultiBroadcastQueue, " + std::to_string(receivers) +
                       " MpscQueue"}},
      .threads = senders + receivers};
  const Registry registry{
      comparison, [=]<typename Fan>(const Trial& trial) {
        return senders == 1 ? fan_out<Fan>(trial, receivers)
                            : fan_out_from<Fan>(trial, senders, receivers);
      }};
  add<Broadcast<T, MultiBroadcastQueue<T>>>(registry, "acqrel", Kind::ours);
  if (receivers == 1) {
    comparison.candidates.push_back(
        {"MpscQueue each", Kind::baseline, stream<Blocking<MpscQueue<T>>>});
  } else {
    add<OneEach<Blocking<MpscQueue<T>>>>(registry, "MpscQueue each",
                                         Kind::baseline);
  }
  return comparison;
}

// The producer runs flat out; one reader takes what it can.
template <typename T>
Sample lossy(const Trial& trial) {
  LossyBroadcastQueue<T> queue(kCapacity);
  auto subscriber = queue.subscribe();
  std::uint64_t sent = 0;
  std::uint64_t missed = 0;
  const auto start = Clock::now();
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) {
      auto out = queue.producer();
      std::uint64_t number = 0;
      do {
        for (const auto end = number + kStride; number != end;) {
          T item;
          fill(item, number++);
          out.push(item);
        }
      } while (Clock::now() - start < trial.duration);
      sent = number;
      return queue.close();
    }
    auto in = subscriber;
    for (std::uint64_t received = 0;;) {
      auto item = in.pop();
      if (item == Status::closed) break;
      if (item && errors_in(*item, received++ + in.missed()) != 0)
        fail("a lossy reader got wrong data");
    }
    missed = in.missed();
  });
  const double micros = seconds_between(start, Clock::now()) * 1e6;
  return {static_cast<double>(sent) / micros,
          static_cast<double>(sent - missed) / micros};
}

template <typename T>
void add_size(Comparisons& comparisons, std::size_t cpus) {
  for (const std::size_t receivers : {1U, 2U, 4U, 8U, 32U})
    comparisons.push_back(fan<T>(receivers, cpus));
  comparisons.push_back(from_many<T>(1, 1));
  comparisons.push_back(from_many<T>(2, 4));
  comparisons.push_back(
      {"broadcast/lossy/" + size_label<T>(),
       {{"sent", kItemRate.unit, true, true, kItemRate.cpu_unit},
        {"received", kItemRate.unit, true, true, kItemRate.cpu_unit}},
       {{"acqrel", Kind::ours, lossy<T>}}});
}

}  // namespace

void add_broadcast(Comparisons& comparisons, std::size_t cpus) {
  add_size<Record<8>>(comparisons, cpus);
  add_size<Record<128>>(comparisons, cpus);
}

}  // namespace acqrel::bench
