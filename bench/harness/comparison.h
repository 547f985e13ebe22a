// What a benchmark is made of. A comparison gives several candidates the same
// work; a target is a ratio between two of them.

#ifndef ACQREL_BENCH_HARNESS_COMPARISON_H_
#define ACQREL_BENCH_HARNESS_COMPARISON_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "bench/harness/owners.h"

namespace acqrel::bench {

// What a single trial may use.
struct Trial {
  std::vector<int> cpus;  // Thread i runs on cpus[i], if there are enough.
  std::chrono::nanoseconds duration;
};

enum class Kind : std::uint8_t {
  ours,
  peer,
  backed_off_peer,  // With a pause in the caller's retry loop.
  unordered_peer,   // Keeps no order across producers.
  baseline,         // Shown for comparison; never the "best peer".
};

struct Metric {
  std::string name;
  std::string unit;
  bool higher_is_better;
  bool has_targets = true;
  // Of the CPU time that is shown beside a rate, which is in millions a second,
  // or beside a time, which is in nanoseconds.
  std::string cpu_unit = {};
};

// One value for each of the comparison's metrics.
using Sample = std::vector<double>;

// Thrown by a trial. It ends the run if the fault is ours, and drops a peer.
struct WrongData {
  const char* what;
};

struct Candidate {
  std::string name;
  Kind kind;
  SharedFunction<Sample, const Trial&> run;
  std::vector<Sample> rounds = {};
  std::vector<double> busy_cpus = {};  // In each round; 0 if not measured.
};

// The baseline that runs a comparison's loops with no queue between them.
inline constexpr const char* kCeiling = "ceiling";

// Picks candidates; a target uses the best of those picked.
using Pick = std::function<bool(const Candidate&)>;

inline Pick named(const std::string& name) {
  return [name](const Candidate& c) { return c.name == name; };
}

inline Pick best_of(const std::string& prefix) {
  return [prefix](const Candidate& c) { return c.name.starts_with(prefix); };
}

template <typename... Kinds>
Pick best(Kinds... kinds) {
  return [=](const Candidate& c) { return ((c.kind == kinds) || ...); };
}

inline Pick best_peer() {
  return best(Kind::peer, Kind::backed_off_peer, Kind::unordered_peer);
}

// `subject` divided by `rival` should be at least `bound`, or at most `bound`
// where lower is better. With no reference, the bound is on the value itself.
struct Target {
  Pick subject;
  Pick reference;
  double bound;
  std::string group = {};  // Its line in the summary.
  double mean_bound = 0;   // On the geometric mean of that line.
};

struct Comparison {
  std::string suite() const { return name.substr(0, name.find('/')); }

  std::string name;  // "suite/work"
  std::vector<Metric> metrics;
  std::vector<Candidate> candidates = {};
  std::vector<Target> targets = {};
  std::size_t threads = 2;
  std::set<std::string> missing = {};  // Packages of peers that were left out.
  std::string job = {};  // Its line in the table of jobs, if it has one.
  bool is_long = false;  // Even with a CPU for each thread: see progress.cc.
};

using Comparisons = std::vector<Comparison>;

// The comparison with the name of `empty`, which is added if there is none. So
// our queues and the peers can join it from files that are compiled apart.
inline Comparison& find_or_add(Comparisons& comparisons,
                               const Comparison& empty) {
  const auto found =
      std::ranges::find(comparisons, empty.name, &Comparison::name);
  if (found != comparisons.end()) return *found;
  return comparisons.emplace_back(empty);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_COMPARISON_H_
