#include "bench/harness/runner.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <stdexcept>

#include <benchmark/benchmark.h>

#include "bench/harness/threads.h"

namespace acqrel::bench {
namespace {

// Names each contest as it runs; the tables come at the end.
class Progress : public benchmark::BenchmarkReporter {
 public:
  explicit Progress(std::vector<const Contest*> schedule)
      : schedule_(std::move(schedule)) {}

  bool ReportContext(const Context&) override { return true; }

  void ReportRuns(const std::vector<Run>&) override {
    const std::size_t trial = std::min(done_++, schedule_.size() - 1);
    const bool terminal = isatty(STDERR_FILENO) != 0;
    if (terminal || trial == 0 || schedule_[trial] != schedule_[trial - 1]) {
      std::fprintf(stderr, terminal ? "\r\033[K[%3zu%%] %s" : "[%3zu%%] %s\n",
                   100 * (trial + 1) / schedule_.size(),
                   schedule_[trial]->name.c_str());
    }
  }

  void Finalize() override { std::fputc('\n', stderr); }

 private:
  std::vector<const Contest*> schedule_;
  std::size_t done_ = 0;
};

void run_round(Contestant& contestant, const Trial& trial) {
  try {
    if (contestant.run) contestant.rounds.push_back(contestant.run(trial));
  } catch (const WrongData& fault) {
    if (contestant.kind == Kind::ours) fail(fault.what);
    std::fprintf(stderr, "\nbench: DROPPED a peer: %s, in %s\n", fault.what,
                 current_trial);
    contestant.run = nullptr;
    contestant.rounds.clear();
  }
}

void register_trial(const Contest& contest, Contestant& contestant, int round,
                    const Trial& trial) {
  const std::string name =
      contest.name + "/" + contestant.name + "/round:" + std::to_string(round);
  const auto body = [&contest, &contestant, name,
                     trial](benchmark::State& state) {
    current_trial = name.c_str();
    while (state.KeepRunning()) run_round(contestant, trial);
    if (contestant.rounds.empty()) return;
    for (std::size_t metric = 0; metric < contest.metrics.size(); ++metric) {
      state.counters[contest.metrics[metric].name] =
          contestant.rounds.back()[metric];
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->Iterations(1)
      ->UseRealTime();
}

}  // namespace

void apply_filter(const Options& options, Contests& contests) {
  for (const std::string& suite : options.suites) {
    if (std::ranges::count(contests, suite, &Contest::suite) == 0) {
      throw std::invalid_argument("--suites: there is no suite '" + suite +
                                  "'; try --help");
    }
  }
  std::erase_if(contests, [&](const Contest& contest) {
    return !options.suites.empty() &&
           std::ranges::count(options.suites, contest.suite()) == 0;
  });
  for (Contest& contest : contests) {
    std::erase_if(contest.contestants, [&](const Contestant& contestant) {
      return !std::regex_search(contest.name + "/" + contestant.name,
                                options.filter);
    });
  }
  std::erase_if(contests, [](const Contest& contest) {
    return contest.contestants.empty();
  });
}

void run_contests(const Options& options, Contests& contests) {
  const Trial trial{options.cpus, options.duration};
  std::mt19937 random(1);
  std::vector<const Contest*> schedule;
  for (Contest& contest : contests) {
    std::vector<std::size_t> order(contest.contestants.size());
    std::iota(order.begin(), order.end(), 0);
    for (int round = 0; round < options.rounds; ++round) {
      std::ranges::shuffle(order,
                           random);  // Nobody always follows the same rival.
      for (const std::size_t index : order) {
        register_trial(contest, contest.contestants[index], round, trial);
        schedule.push_back(&contest);
      }
    }
  }
  Progress progress(std::move(schedule));
  benchmark::RunSpecifiedBenchmarks(&progress);
  benchmark::ClearRegisteredBenchmarks();  // They point into `contests`.
  current_trial = "";
}

}  // namespace acqrel::bench
