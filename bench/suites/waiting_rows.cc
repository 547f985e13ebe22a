// The rows of the suite that measures what waiting costs, and their targets.

#include <array>
#include <chrono>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "bench/harness/busy.h"
#include "bench/harness/waiting_table.h"
#include "bench/suites/waiting.h"
#include "bench/workloads/waits.h"

namespace acqrel::bench {
namespace {

using std::chrono::microseconds;

// How far behind the earlier revision is still no worse: the noise of a trial.
constexpr double kNoiseShare = 0.1;

// The CPUs that a trial has, and on how many of them a busy process runs.
enum class Host : std::uint8_t { idle, half_busy, all_busy, one_cpu };

struct WaitingRow {
  std::string name;
  Host host;
  std::vector<Metric> metrics;
  std::function<Sample(const Trial&, const Waiter&)> run;
  std::string group = {};  // Its line in the summary, if it has targets.
  double bound = 0;        // Over the mutex; 0 for none.
  double block_bound = 0;  // The same for BlockWait.
  bool is_against_earlier = false;
  bool needs_timed_pop = false;
};

std::string name_on(Host host, const std::string& work, microseconds time) {
  constexpr std::array kHosts{"idle", "half_busy", "all_busy", "one_cpu"};
  return work + "/" + std::to_string(time.count()) + "us/" +
         kHosts.at(static_cast<std::size_t>(host));
}

WaitingRow reply_row(microseconds work_time, Host host) {
  return {
      name_on(host, "reply", work_time),
      host,
      {{"round trip", "us", false}, {"cpu", "us of both sides", false, false}},
      [work_time](const Trial& trial, const Waiter& waiter) {
        return waits::request_and_reply(trial, waiter, work_time);
      }};
}

// A target is on the CPU time if the host is idle, and otherwise on the delay.
WaitingRow sparse_row(microseconds gap, Host host) {
  return {name_on(host, "sparse", gap),
          host,
          {{"mean delay", "us", false, host != Host::idle},
           {"cpu", "us of the consumer", false, host == Host::idle}},
          [gap](const Trial& trial, const Waiter& waiter) {
            const auto costs = waits::sparse_stream(trial, waiter, gap);
            return Sample{costs.mean_delay, costs.consumer_cpu};
          }};
}

WaitingRow wake_up_row(microseconds gap) {
  return {
      name_on(Host::idle, "wake_up", gap),
      Host::idle,
      {{"median delay", "us", false}},
      [gap](const Trial& trial, const Waiter& waiter) {
        return Sample{waits::sparse_stream(trial, waiter, gap).median_delay};
      }};
}

WaitingRow timed_pop_row(microseconds limit) {
  return {.name = name_on(Host::idle, "timed_pop", limit),
          .host = Host::idle,
          .metrics = {{"cpu", "us", false}},
          .run =
              [limit](const Trial& trial, const Waiter& waiter) {
                return waits::timed_pops(trial, waiter, limit);
              },
          .needs_timed_pop = true};
}

WaitingRow changing_row(microseconds gap, Host host) {
  return {name_on(host, "changing", gap),
          host,
          {{"fast rate", kItemRate.unit, true},
           {"fast cpu", "ns of the consumer", false},
           {"sparse cpu", "us of the consumer", false}},
          [gap](const Trial& trial, const Waiter& waiter) {
            return waits::changing_stream(trial, waiter, gap);
          }};
}

WaitingRow stream_row(std::size_t slots, std::chrono::nanoseconds work_time) {
  return {"stream/" + std::to_string(slots) + "/" +
              std::to_string(work_time.count()) + "ns/one_cpu",
          Host::one_cpu,
          {kItemRate},
          [=](const Trial& trial, const Waiter& waiter) {
            return waits::fast_stream(trial, waiter, slots, work_time);
          }};
}

WaitingRow over_mutex(WaitingRow row, const std::string& group, double bound,
                      double block_bound = 0) {
  row.group = group;
  row.bound = bound;
  row.block_bound = block_bound;
  return row;
}

WaitingRow over_earlier(WaitingRow row, const std::string& group) {
  row.group = group;
  row.is_against_earlier = true;
  return row;
}

std::vector<WaitingRow> waiting_rows() {
  using namespace std::chrono_literals;
  return {over_mutex(reply_row(25us, Host::idle), "reply, idle host", 0.7),
          over_mutex(reply_row(25us, Host::half_busy), "reply, half busy", 1.3),
          over_mutex(reply_row(25us, Host::all_busy), "reply, all busy", 1.3),
          over_mutex(sparse_row(300us, Host::idle), "sparse, CPU", 1.5, 1.1),
          over_mutex(sparse_row(300us, Host::all_busy),
                     "sparse, delay, all busy", 1.5),
          over_mutex(timed_pop_row(1ms), "idle timed pops, CPU", 1.5),
          reply_row(0us, Host::idle),
          reply_row(0us, Host::all_busy),
          reply_row(200us, Host::idle),
          reply_row(200us, Host::all_busy),
          sparse_row(20us, Host::idle),
          sparse_row(100us, Host::idle),
          sparse_row(2ms, Host::idle),
          changing_row(300us, Host::idle),
          changing_row(300us, Host::all_busy),
          over_earlier(stream_row(1024, 0ns), "stream on one CPU"),
          over_earlier(stream_row(1024, 50ns), "stream on one CPU"),
          over_earlier(stream_row(kCapacity, 0ns), "stream on one CPU"),
          over_earlier(stream_row(kCapacity, 50ns), "stream on one CPU"),
          over_earlier(reply_row(0us, Host::one_cpu), "round trip on one CPU"),
          over_earlier(wake_up_row(1ms), "wake-up")};
}

Sample run_on_host(const WaitingRow& row, Trial trial, const Waiter& waiter) {
  steps_in_20_ns();  // Calibrates the work while the host is still quiet.
  chosen_retry = Retry::yield;  // For a peer whose producer cannot sleep.
  std::size_t busy_count = 0;
  if (row.host == Host::half_busy) busy_count = trial.cpus.size() / 2;
  if (row.host == Host::all_busy) busy_count = trial.cpus.size();
  if (row.host == Host::one_cpu) trial.cpus = {trial.cpus[0], trial.cpus[0]};
  const BusyProcesses busy(std::span(trial.cpus).first(busy_count));
  return row.run(trial, waiter);
}

Kind kind_of(Role role) {
  if (role == Role::earlier) return Kind::baseline;
  if (role == Role::mutex || role == Role::peer) return Kind::peer;
  return Kind::ours;
}

// The others stay out of those rows, to keep the suite short.
bool runs_against_earlier(Role role) {
  return role != Role::peer && role != Role::block_wait;
}

Target no_worse(const Comparison& comparison, const std::string& name,
                const std::string& group) {
  const bool is_rate = comparison.metrics[0].higher_is_better;
  return {named(name), best_of(name + " at "),
          is_rate ? 1 - kNoiseShare : 1 + kNoiseShare, group + ", --earlier"};
}

void add_targets(Comparison& comparison, const WaitingRow& row,
                 const std::string& name, Role role) {
  if (role == Role::default_policy && row.is_against_earlier)
    comparison.targets.push_back(no_worse(comparison, name, row.group));
  if (role == Role::default_policy && row.bound != 0) {
    comparison.targets.push_back(
        {named(name), named(kMutex), row.bound, row.group + ", a mutex"});
  }
  if (role == Role::block_wait && row.block_bound != 0) {
    comparison.targets.push_back({named(name), named(kMutex), row.block_bound,
                                  row.group + ", BlockWait, a mutex"});
  }
}

}  // namespace

void add_waiter(Comparisons& comparisons, const std::string& name, Role role,
                const Waiter& waiter) {
  for (const WaitingRow& row : waiting_rows()) {
    if (row.needs_timed_pop && !waiter.has_timed_pop) continue;
    if (row.is_against_earlier && !runs_against_earlier(role)) continue;
    Comparison& comparison =
        find_or_add(comparisons, {.name = "waiting/" + row.name,
                                  .metrics = row.metrics,
                                  .is_long = true});
    comparison.candidates.push_back(
        {name, kind_of(role), [row, waiter](const Trial& trial) {
           return run_on_host(row, trial, waiter);
         }});
    add_targets(comparison, row, name, role);
  }
}

void add_crowded(Comparisons& comparisons, const std::string& name, Role role,
                 Sample (*run)(const Trial&, ThreadCount)) {
  for (const ThreadCount count : {ThreadCount{4, 4}, ThreadCount{16, 16}}) {
    Comparison& comparison =
        find_or_add(comparisons, {.name = "waiting/crowd/" + count.label(),
                                  .metrics = kManyToMany,
                                  .threads = count.threads()});
    comparison.candidates.push_back(
        {name, kind_of(role),
         [run, count](const Trial& trial) { return run(trial, count); }});
    if (role == Role::default_policy)
      comparison.targets.push_back(no_worse(comparison, name, "4x4 and 16x16"));
  }
}

}  // namespace acqrel::bench
