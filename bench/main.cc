// Runs acqrel beside its peers and prints the comparison.

#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <benchmark/benchmark.h>

#include "bench/harness/host.h"
#include "bench/harness/options.h"
#include "bench/harness/runner.h"
#include "bench/harness/tables.h"
#include "bench/harness/threads.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

void print_setting(const Options& options) {
  std::printf("\n%s; %s; CPUs", cpu_model().c_str(), compiler().c_str());
  for (const int cpu : options.cpus) std::printf(" %d", cpu);
  std::printf("\nMedians (and quartiles) of %d interleaved rounds of %d ms\n",
              options.rounds, static_cast<int>(options.duration.count()));
#if !defined(__OPTIMIZE__)
  std::puts("NOT OPTIMISED: these figures mean nothing. Build with -c opt.");
#endif
}

void run(const std::vector<std::string_view>& arguments) {
  const Options options = parse_options(arguments, allowed_cpus());
  Contests contests = all_contests(options.cpus.size());
  apply_filter(options, contests);
  if (contests.empty())
    throw std::invalid_argument("--filter matches nothing; try --list");
  if (options.list) {
    for (const Contest& contest : contests) {
      for (const Contestant& contestant : contest.contestants) {
        std::printf("%s/%s\n", contest.name.c_str(), contestant.name.c_str());
      }
    }
    return;
  }
  run_contests(options, contests);
  print_scores(contests);
  print_setting(options);
  print_targets(contests);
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
}
