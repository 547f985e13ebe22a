#include "bench/harness/progress.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <utility>

namespace acqrel::bench {
namespace {

// Making a ring, warming it up and draining it, as a mean over the jobs.
constexpr double kSetUpSeconds = 0.01;

// The workloads run this many times as long where time slices must show.
constexpr double kLongTrialFactor = 12;

// The plan counts as this much evidence, so one slow trial cannot swing it.
constexpr double kTrustedSeconds = 2;

double planned_seconds(const Options& options, const Comparison& comparison) {
  double seconds = std::chrono::duration<double>(options.duration).count();
  if (comparison.is_long || comparison.threads > options.cpus.size())
    seconds *= kLongTrialFactor;
  return kSetUpSeconds + seconds;
}

std::string minutes_and_seconds(double seconds) {
  const auto whole = std::lround(std::max(seconds, 0.0));
  return std::to_string(whole / 60) + (whole % 60 < 10 ? ":0" : ":") +
         std::to_string(whole % 60);
}

// A log gets a line for each suite, and for each job.
std::string step_of(const Comparison& comparison) {
  return comparison.job.empty() ? comparison.suite() : comparison.name;
}

}  // namespace

std::string describe_plan(const Options& options,
                          const Comparisons& comparisons) {
  std::size_t trials = 0;
  double seconds = 0;
  for (const Comparison& comparison : comparisons) {
    const std::size_t count =
        comparison.candidates.size() * static_cast<std::size_t>(options.rounds);
    trials += count;
    seconds +=
        static_cast<double>(count) * planned_seconds(options, comparison);
  }
  return std::to_string(trials) + " trials, about " +
         minutes_and_seconds(seconds);
}

double seconds_left(double planned_left, double planned_so_far,
                    double elapsed) {
  return planned_left * (elapsed + kTrustedSeconds) /
         (planned_so_far + kTrustedSeconds);
}

Progress::Progress(const Options& options,
                   std::vector<const Comparison*> schedule)
    : options_(options), schedule_(std::move(schedule)) {
  for (const Comparison* comparison : schedule_)
    planned_seconds_ += planned_seconds(options_, *comparison);
}

void Progress::ReportRuns(const std::vector<Run>&) {
  const std::size_t trial = std::min(done_++, schedule_.size() - 1);
  const Comparison& comparison = *schedule_[trial];
  planned_so_far_ += planned_seconds(options_, comparison);
  const bool terminal = isatty(STDERR_FILENO) != 0;
  if (!terminal && trial != 0 &&
      step_of(comparison) == step_of(*schedule_[trial - 1]))
    return;
  const double left =
      seconds_left(planned_seconds_ - planned_so_far_, planned_so_far_,
                   seconds_between(start_, Clock::now()));
  std::fprintf(
      stderr,
      terminal ? "\r\033[K[%3.0f%%, %s left] %s" : "[%3.0f%%, %s left] %s\n",
      std::min(100.0, 100 * planned_so_far_ / planned_seconds_),
      minutes_and_seconds(left).c_str(), comparison.name.c_str());
}

void Progress::Finalize() { std::fputc('\n', stderr); }

}  // namespace acqrel::bench
