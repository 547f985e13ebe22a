#include "bench/harness/host.h"

#include <fstream>
#include <map>
#include <regex>

namespace acqrel::bench {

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

std::string flags() {
#if !defined(__OPTIMIZE__)
  return "-O0";
#elif defined(ACQREL_BENCH_TUNING)
  return "-O3 -falign-loops=64 " ACQREL_BENCH_TUNING;
#else
  return "-O3 -falign-loops=64";
#endif
}

std::string compiler() {
#if defined(__clang__)
  return __VERSION__;
#else
  return "GCC " __VERSION__;
#endif
}

}  // namespace acqrel::bench
