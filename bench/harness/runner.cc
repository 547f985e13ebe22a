#include "bench/harness/runner.h"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <functional>
#include <numeric>
#include <random>
#include <stdexcept>

#include <benchmark/benchmark.h>

#include "bench/harness/progress.h"
#include "bench/harness/threads.h"

namespace acqrel::bench {
namespace {

void on_alarm(int) {
  for (const char* text :
       {"\nbench: the watchdog found no end to ", current_trial, "\n"}) {
    if (write(STDERR_FILENO, text, std::strlen(text)) < 0) break;
  }
  _exit(1);
}

void run_round(Candidate& candidate, const Trial& trial) {
  if (!candidate.run) return;
  try {
    busy_cpus = 0;
    candidate.rounds.push_back(candidate.run(trial));
    candidate.busy_cpus.push_back(busy_cpus);
  } catch (const WrongData& fault) {
    if (candidate.kind == Kind::ours) fail(fault.what);
    std::fprintf(stderr, "\nbench: DROPPED a peer: %s, in %s\n", fault.what,
                 current_trial);
    candidate.run = nullptr;
    candidate.rounds.clear();
    candidate.busy_cpus.clear();
  }
}

void register_trial(const Comparison& comparison, Candidate& candidate,
                    int round, const Trial& trial, unsigned watchdog_seconds) {
  const std::string name = comparison.name + "/" + candidate.name +
                           "/round:" + std::to_string(round);
  const auto body = [&comparison, &candidate, name, trial,
                     watchdog_seconds](benchmark::State& state) {
    current_trial = name.c_str();
    alarm(watchdog_seconds);
    while (state.KeepRunning()) run_round(candidate, trial);
    alarm(0);
    if (candidate.rounds.empty()) return;
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric) {
      state.counters[comparison.metrics[metric].name] =
          candidate.rounds.back()[metric];
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->Iterations(1)
      ->UseRealTime();
}

bool is_headline(const Comparison& comparison) {
  static const std::regex kNames(
      "^(grid|inlined|spsc/bulk|work/batches|events/consuming)");
  return std::regex_search(comparison.name, kNames);
}

}  // namespace

void apply_filter(const Options& options, Comparisons& comparisons) {
  for (const std::string& suite : options.suites) {
    if (std::ranges::count(comparisons, suite, &Comparison::suite) == 0) {
      throw std::invalid_argument("--suites: there is no suite '" + suite +
                                  "'; try --help");
    }
  }
  std::erase_if(comparisons, [&](const Comparison& comparison) {
    return !options.suites.empty() &&
           std::ranges::count(options.suites, comparison.suite()) == 0;
  });
  if (options.headline) std::erase_if(comparisons, std::not_fn(is_headline));
  for (Comparison& comparison : comparisons) {
    std::erase_if(comparison.candidates, [&](const Candidate& candidate) {
      return !std::regex_search(comparison.name + "/" + candidate.name,
                                options.filter);
    });
  }
  std::erase_if(comparisons, [](const Comparison& comparison) {
    return comparison.candidates.empty();
  });
}

void run_comparisons(const Options& options, Comparisons& comparisons) {
  const Trial trial{options.cpus, options.duration};
  const auto watchdog =
      options.watchdog +
      std::chrono::floor<std::chrono::seconds>(50 * options.duration);
  std::signal(SIGALRM, on_alarm);
  std::mt19937 random(1);
  std::vector<const Comparison*> schedule;
  for (Comparison& comparison : comparisons) {
    std::vector<std::size_t> order(comparison.candidates.size());
    std::iota(order.begin(), order.end(), 0);
    for (int round = 0; round < options.rounds; ++round) {
      std::ranges::shuffle(
          order,
          random);  // Nobody always follows the same reference.
      for (const std::size_t index : order) {
        register_trial(comparison, comparison.candidates[index], round, trial,
                       static_cast<unsigned>(watchdog.count()));
        schedule.push_back(&comparison);
      }
    }
  }
  Progress progress(options, std::move(schedule));
  benchmark::RunSpecifiedBenchmarks(&progress);
  benchmark::ClearRegisteredBenchmarks();  // They point into `comparisons`.
  current_trial = "";
}

}  // namespace acqrel::bench
