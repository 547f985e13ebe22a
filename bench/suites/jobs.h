// The default suite: a row for each common job. Each function gives its row's
// workload, which our queue and the peers join from files of their own.

#ifndef ACQREL_BENCH_SUITES_JOBS_H_
#define ACQREL_BENCH_SUITES_JOBS_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "bench/harness/comparison.h"
#include "bench/harness/job_table.h"
#include "bench/suites/grid.h"
#include "bench/suites/registry.h"
#include "bench/workloads/bursts.h"
#include "bench/workloads/fan_out.h"
#include "bench/workloads/latency.h"
#include "bench/workloads/many_to_many.h"
#include "bench/workloads/waits.h"

namespace acqrel::bench::jobs {

using Small = Record<8>;
using Message = Record<64>;  // A cache line, as a log record or a task may be.
using Large = Record<256>;

inline constexpr std::size_t kStreamSlots = 1024;  // The grid's middle size.
inline constexpr std::size_t kItemsInBurst = 16;   // A few lines' worth.
inline constexpr std::size_t kBatchItems = 64;     // As in the work suite.

// Far longer than any of the queues spins before it sleeps.
inline constexpr std::chrono::microseconds kSparseGap{300};

// So that a job stays within one socket, and takes no longer on a large host.
inline constexpr std::size_t kMostThreadsOnASide = 8;

// Where not even two fit, this many threads take turns, as in the work suite.
inline constexpr std::size_t kCrowdedThreadsOnASide = 4;

inline std::size_t threads_for(std::size_t free_cpus) {
  if (free_cpus < 2) return kCrowdedThreadsOnASide;
  return std::min(free_cpus, kMostThreadsOnASide);
}

class Rows {
 public:
  Rows(Comparisons& comparisons, std::size_t cpus)
      : comparisons_(comparisons), cpus_(cpus) {}

  template <typename T>
  GridCell<T> stream() const {
    return {
        row("stream/" + size_label<T>(), "Stream, " + bytes<T>(), {kItemRate}),
        Structure::spsc, kStreamSlots, Worker::nobody};
  }

  auto batched_stream() const {
    return many("stream_batches", "Stream, " + batches(), {1, 1});
  }

  auto reply() const {
    return Registry{
        row("reply", "Request and reply", {time("round trip")}),
        []<typename C>(const Trial& trial) { return round_trip<C>(trial); }};
  }

  auto burst() const {
    return Registry{
        row("burst", "Burst of " + std::to_string(kItemsInBurst),
            {time("last")}),
        []<typename C>(const Trial& trial) {
          return Sample{
              spread_of(run_bursts<C>(trial, kItemsInBurst).until_last).median};
        }};
  }

  auto logging() const { return many("logging", "Logging", into_one()); }
  auto ordered() const { return many("ordered", "In one order", into_one()); }
  auto work() const { return many("work", "Work queue", even()); }
  auto batched_work() const {
    return many("work_batches", "Work, " + batches(), even());
  }

  auto broadcast() const {
    const ThreadCount count{1, threads_for(cpus_ - 1)};
    return among("broadcast", "Broadcast", count, {kItemRate},
                 [count]<typename Fan>(const Trial& trial) {
                   return fan_out<Fan>(trial, count.receivers);
                 });
  }

  auto processes() const {
    return Registry{row("processes", "Between processes", {kItemRate}),
                    []<typename C>(const Trial& trial) {
                      return bench::stream<C, run_processes>(trial);
                    }};
  }

  // Calls visit(registry) for the row of the delay, and that of the CPU time.
  void for_each_sparse(auto visit) const {
    const Metric cpu{kCpuMetric, "ns of the consumer", false};
    visit(sparse(row("sparse/delay", "Sparse stream, delay",
                     {{"median delay", "ns", false}, cpu}),
                 true));
    visit(sparse(row("sparse/cpu", "Sparse stream, CPU", {cpu}), false));
  }

 private:
  struct SparseStream {
    template <typename Channel>
    Sample operator()(const Trial& trial) const {
      const auto costs =
          waits::sparse_stream(trial, waiter_of<Channel>(), kSparseGap);
      if (!has_delay) return {1e3 * costs.consumer_cpu};
      return {1e3 * costs.median_delay, 1e3 * costs.consumer_cpu};
    }

    bool has_delay;
  };

  static Registry<SparseStream> sparse(Comparison& job, bool has_delay) {
    job.is_long = true;
    return {job, {has_delay}};
  }

  template <typename T>
  static std::string bytes() {
    return std::to_string(sizeof(T)) + " bytes";
  }
  static std::string batches() {
    return std::to_string(kBatchItems) + " a call";
  }
  static Metric time(const std::string& name) {
    return {name, "ns", false, true, "ns of CPU"};
  }

  ThreadCount into_one() const { return {threads_for(cpus_ - 1), 1}; }
  ThreadCount even() const {
    return {threads_for(cpus_ / 2), threads_for(cpus_ / 2)};
  }

  Comparison& row(const std::string& name, const std::string& title,
                  const std::vector<Metric>& metrics) const {
    return find_or_add(
        comparisons_,
        {.name = "jobs/" + name, .metrics = metrics, .job = title});
  }

  template <typename Workload>
  Registry<Workload> among(const std::string& name, std::string title,
                           ThreadCount count,
                           const std::vector<Metric>& metrics,
                           Workload workload) const {
    if (count.threads() > 2)
      title += ", " + std::to_string(count.senders) + " to " +
               std::to_string(count.receivers);
    Comparison& job = row(name + "/" + count.label(), title, metrics);
    job.threads = count.threads();
    return {job, workload, count.threads() > cpus_};
  }

  Registry<decltype(many_to_many({}))> many(const std::string& name,
                                            const std::string& title,
                                            ThreadCount count) const {
    return among(name, title, count, kManyToMany, many_to_many(count));
  }

  Comparisons& comparisons_;
  std::size_t cpus_;
};

}  // namespace acqrel::bench::jobs

#endif  // ACQREL_BENCH_SUITES_JOBS_H_
