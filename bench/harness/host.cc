#include "bench/harness/host.h"

#include <fstream>
#include <map>
#include <regex>
#include <set>
#include <utility>

namespace acqrel::bench {
namespace {

#if defined(ACQREL_BENCH_TUNING)
constexpr const char* kTuning = " " ACQREL_BENCH_TUNING;
#else
constexpr const char* kTuning = "";
#endif

// bench/BUILD gives the flags. These are the suites of its AT_O2.
std::string flags_of([[maybe_unused]] const Comparison& comparison) {
#if defined(__OPTIMIZE__)
  static const std::regex kAtO2("^(grid|jobs|waiting)/|^inlined/.*O2");
  if (std::regex_search(comparison.name, kAtO2)) {
    const std::string flags = ACQREL_BENCH_AT_O2;
    // The last -march wins.
    return flags.find("-march") == std::string::npos ? flags + kTuning : flags;
  }
  return std::string(ACQREL_BENCH_AT_O3) + kTuning;
#else
  return std::string("-O0") + kTuning;
#endif
}

}  // namespace

std::string cpu_model() {
  const std::regex registry(R"(([^\t:]+)\s*: (.*))");
  std::map<std::string, std::string> fields;
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (std::smatch match; std::regex_match(line, match, registry))
      fields.emplace(match[1], match[2]);
  }
  if (fields.contains("CPU part")) {
    return "Arm, implementer " + fields["CPU implementer"] + ", part " +
           fields["CPU part"];
  }
  return fields["model name"] + " (family " + fields["cpu family"] +
         ", model " + fields["model"] + ")";
}

std::string flags(const Comparisons& comparisons) {
  std::map<std::string, std::set<std::string>> suites_with;
  for (const Comparison& comparison : comparisons)
    suites_with[flags_of(comparison)].insert(comparison.suite());
  std::string text;
  for (const auto& [used, suites] : suites_with) {
    text.append(text.empty() ? "" : "; ").append(used);
    const char* separator = " for ";
    for (const std::string& suite : suites)
      text.append(std::exchange(separator, ", ")).append(suite);
  }
  return text;
}

std::string compiler() {
#if defined(__clang__)
  return __VERSION__;
#else
  return "GCC " __VERSION__;
#endif
}

}  // namespace acqrel::bench
