// The command line.

#ifndef ACQREL_BENCH_HARNESS_OPTIONS_H_
#define ACQREL_BENCH_HARNESS_OPTIONS_H_

#include <chrono>
#include <regex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace acqrel::bench {

inline constexpr const char* kUsage =
    R"(Usage: tools/run-bench [OPTION...]
By default it runs the suite "jobs", and prints a line for each common job.
  --full           run every suite, and hold the results against our targets
  --suites=A,B,... only these of jobs, grid, inlined, spsc, latency, work,
                   contention, unbounded, lock_free, broadcast, seqlock, bytes,
                   shared, events, waiting and costs
  --headline       only the grid, inlined, batches and the ways to consume
  --filter=REGEX   run only the trials whose "comparison/candidate" matches
  --cpus=A,B,...   the CPUs to use; the first two carry two-thread comparisons
  --rounds=N       interleaved rounds (default 5)
  --millis=N       timed milliseconds of one trial (default 8)
  --cells          print a line for each cell of the grid, with its ceiling,
                   and for each figure of latency and waiting
  --all            print every figure, and not only the summary
  --json=FILE      also save the results, for tools/compare and tools/report
  --list           name the trials and their time, for any --cpus, and stop
Without --suites or --headline, each of --filter, --cells, --all and --list
implies --full, and so do --earlier, --slots and --bytes.
Google Benchmark's own flags, such as --benchmark_out=FILE, also apply.

These change the build, so only tools/run-bench takes them:
  --earlier=REV    add acqrel at that git revision to grid and waiting
  --clang          compile with Clang
  --slots=A,B,...  ring sizes for grid and inlined: powers of 2, 64 to 131072
  --bytes=A,B,...  item sizes for the same: 4, or multiples of 8 up to 1024
)";

struct Options {
  std::regex filter{""};
  std::vector<std::string> suites;
  std::string json;
  std::vector<int> cpus;
  int rounds = 5;
  std::chrono::milliseconds duration{8};
  std::chrono::seconds watchdog{60};  // How far a trial may overrun.
  bool full = false;
  bool headline = false;
  bool cells = false;
  bool all = false;
  bool list = false;
};

// Throws std::invalid_argument, naming the argument at fault.
Options parse_options(std::span<const std::string_view> arguments,
                      const std::vector<int>& allowed_cpus);

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_OPTIONS_H_
