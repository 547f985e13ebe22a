// Runs acqrel beside its peers and prints the comparison.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <benchmark/benchmark.h>

#include "bench/harness/cells.h"
#include "bench/harness/host.h"
#include "bench/harness/job_table.h"
#include "bench/harness/json.h"
#include "bench/harness/latency_table.h"
#include "bench/harness/missing_peers.h"
#include "bench/harness/options.h"
#include "bench/harness/progress.h"
#include "bench/harness/runner.h"
#include "bench/harness/summary.h"
#include "bench/harness/tables.h"
#include "bench/harness/threads.h"
#include "bench/harness/waiting_table.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

void print_setting(const Options& options, const Comparisons& comparisons) {
  std::printf("\n%s; %s; %s\n", cpu_model().c_str(), compiler().c_str(),
              flags(comparisons).c_str());
  std::size_t threads = 2;
  for (const Comparison& comparison : comparisons)
    threads = std::max(threads, comparison.threads);
  std::printf("Medians of %d interleaved rounds of %d ms, on CPUs",
              options.rounds, static_cast<int>(options.duration.count()));
  for (std::size_t i = 0; i < std::min(threads, options.cpus.size()); ++i)
    std::printf(" %d", options.cpus[i]);
  std::puts("");
  if (options.all)
    std::puts(
        "[over] marks more threads than CPUs. moodycamel keeps no order across "
        "producers.");
  print_missing_peers(comparisons);
#if !defined(__OPTIMIZE__)
  std::puts("NOT OPTIMISED: these figures mean nothing. Build with -c opt.");
#endif
}

void print_plan(const Options& options, const Comparisons& comparisons) {
  std::fprintf(stderr, "%s\n", describe_plan(options, comparisons).c_str());
}

// Relative to where the user is, also under `bazel run`.
std::filesystem::path users_path(const std::string& path) {
  const char* const folder = std::getenv("BUILD_WORKING_DIRECTORY");
  return std::filesystem::path(folder != nullptr ? folder : "") / path;
}

void run(const std::vector<std::string_view>& arguments) {
  const Options options = parse_options(arguments, allowed_cpus());
  Comparisons comparisons = all_comparisons(options.cpus.size());
  apply_filter(options, comparisons);
  if (comparisons.empty())
    throw std::invalid_argument("--filter matches nothing; try --list");
  if (options.list) {
    for (const Comparison& comparison : comparisons) {
      for (const Candidate& candidate : comparison.candidates) {
        std::printf("%s/%s\n", comparison.name.c_str(), candidate.name.c_str());
      }
    }
    print_plan(options, comparisons);
    return;
  }
  // Tried first, and without emptying it, so that a bad path costs nothing.
  if (!options.json.empty() &&
      !std::ofstream(users_path(options.json), std::ios::app)) {
    throw std::invalid_argument("--json=" + options.json + ": cannot write it");
  }
  print_plan(options, comparisons);
  run_comparisons(options, comparisons);
  if (options.all) print_scores(comparisons, options.cpus.size());
  if (options.all || options.cells) {
    print_cells(comparisons);
    print_latency(comparisons);
    print_waiting(comparisons);
  }
  print_setting(options, comparisons);
  print_jobs(job_lines(comparisons, options.cpus.size()));
  if (std::ranges::any_of(comparisons,
                          [](const Comparison& c) { return c.job.empty(); })) {
    if (options.all) print_targets(comparisons, options.cpus.size());
    print_summary(comparisons);
    print_room(comparisons);
  }
  if (!options.json.empty() &&
      !(std::ofstream(users_path(options.json))
        << to_json(options, comparisons) << std::flush)) {
    throw std::runtime_error("--json=" + options.json + ": cannot write it");
  }
}

}  // namespace
}  // namespace acqrel::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv,
                        [] { std::fputs(acqrel::bench::kUsage, stdout); });
  try {
    acqrel::bench::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench: %s\n", error.what());
    return 2;
  }
  return 0;
}
