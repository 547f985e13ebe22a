// The command line.

#ifndef ACQREL_BENCH_HARNESS_OPTIONS_H_
#define ACQREL_BENCH_HARNESS_OPTIONS_H_

#include <chrono>
#include <regex>
#include <span>
#include <string_view>
#include <vector>

namespace acqrel::bench {

inline constexpr const char* kUsage =
    R"(Usage: tools/run-bench [OPTION...]
  --filter=REGEX   run only the trials whose "contest/contestant" matches
  --cpus=A,B,...   the CPUs to use; the first two carry two-thread contests
  --rounds=N       interleaved rounds (default 9)
  --millis=N       timed milliseconds of one trial (default 20)
  --list           name the trials and stop
Google Benchmark's own flags, such as --benchmark_out=FILE, also apply.
)";

struct Options {
  std::regex filter{""};
  std::vector<int> cpus;
  int rounds = 9;
  std::chrono::milliseconds duration{20};
  bool list = false;
};

// Throws std::invalid_argument, naming the argument at fault.
Options parse_options(std::span<const std::string_view> arguments,
                      const std::vector<int>& allowed_cpus);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_OPTIONS_H_
