// The default run's result: for each common job, ours beside the best peer.

#ifndef ACQREL_BENCH_HARNESS_JOB_TABLE_H_
#define ACQREL_BENCH_HARNESS_JOB_TABLE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

// A job's metric of this name is its CPU time, in nanoseconds.
inline constexpr const char* kCpuMetric = "cpu";

struct JobFigure {
  std::string name;
  double value;   // Millions a second, or nanoseconds.
  double cpu_ns;  // 0 if not measured.
};

struct JobLine {
  std::string job;
  bool is_rate;
  bool shares_cpus;
  JobFigure ours;
  std::optional<JobFigure> peer = {};
  double ratio = 0;  // Above 1 where ours is the better, also for a time.
  std::string verdict = {};
};

std::vector<JobLine> job_lines(const Comparisons& comparisons,
                               std::size_t cpus);
void print_jobs(const std::vector<JobLine>& lines);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_JOB_TABLE_H_
