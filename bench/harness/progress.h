// How long a run should take, and the line that says how much of it is left.

#ifndef ACQREL_BENCH_HARNESS_PROGRESS_H_
#define ACQREL_BENCH_HARNESS_PROGRESS_H_

#include <cstddef>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>

#include "bench/harness/comparison.h"
#include "bench/harness/options.h"
#include "bench/harness/threads.h"

namespace acqrel::bench {

// Such as "1200 trials, about 1:05".
std::string describe_plan(const Options& options,
                          const Comparisons& comparisons);

// The plan for what is left, scaled by how the trials so far kept to theirs.
double seconds_left(double planned_left, double planned_so_far, double elapsed);

class Progress : public benchmark::BenchmarkReporter {
 public:
  // `schedule` has an entry for each trial, in the order in which they run.
  Progress(const Options& options, std::vector<const Comparison*> schedule);

  bool ReportContext(const Context&) override { return true; }
  void ReportRuns(const std::vector<Run>&) override;
  void Finalize() override;

 private:
  const Options& options_;
  std::vector<const Comparison*> schedule_;
  std::size_t done_ = 0;
  double planned_seconds_ = 0;
  double planned_so_far_ = 0;
  Clock::time_point start_ = Clock::now();
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_PROGRESS_H_
