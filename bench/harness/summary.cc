#include "bench/harness/summary.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "bench/harness/scores.h"

namespace acqrel::bench {

bool Group::is_met() const {
  if (met != rows) return false;
  if (mean_bound == 0) return true;
  return higher_is_better ? mean() >= mean_bound : mean() <= mean_bound;
}
double Group::mean() const { return std::exp(sum_of_logs / rows); }

std::vector<Group> summarise(const Comparisons& comparisons) {
  std::vector<Group> groups;
  for (const Comparison& comparison : comparisons) {
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric) {
      for (const Target& target : comparison.targets) {
        const auto outcome = evaluate(comparison, target, metric);
        if (!outcome) continue;
        const bool is_named = !target.group.empty();
        const std::string name = is_named ? target.group : comparison.suite();
        auto group = std::ranges::find(groups, name, &Group::name);
        if (group == groups.end()) {
          group =
              groups.insert(group, {name, is_named,
                                    comparison.metrics[metric].higher_is_better,
                                    target.bound, target.mean_bound});
        }
        const double ratio = outcome->ratio.median;
        if (group->rows++ == 0 ||
            (ratio < group->worst) == group->higher_is_better) {
          group->worst = ratio;
          group->worst_row = comparison.name;
        }
        group->sum_of_logs += std::log(ratio);
        group->met += outcome->met ? 1 : 0;
      }
    }
  }
  return groups;
}

void print_summary(const Comparisons& comparisons) {
  const std::vector<Group> groups = summarise(comparisons);
  std::puts(
      "\nEach figure is ours over the best peer's, or over what the line "
      "names.");
  for (const bool rates : {true, false}) {
    const char* heading =
        rates ? "Rates: higher is better" : "Times: lower is better";
    for (const Group& group : groups) {
      if (!group.is_named || group.higher_is_better != rates) continue;
      if (heading != nullptr)
        std::printf("\n%-40s %5s %5s  %-19s %-6s %s\n", heading, "Mean",
                    "Worst", "Target", "", "Worst row");
      heading = nullptr;
      std::array<char, 32> target{};
      if (group.mean_bound == 0) {
        std::snprintf(target.data(), target.size(), "each %s %g",
                      rates ? ">=" : "<=", group.bound);
      } else {
        std::snprintf(target.data(), target.size(),
                      group.bound == 0 ? "mean %g" : "mean %g, %s %g",
                      group.mean_bound, rates ? "min" : "max", group.bound);
      }
      std::printf("%-40s %5.2f %5.2f  %-19s %-6s %s\n", group.name.c_str(),
                  group.mean(), group.worst, target.data(),
                  group.is_met() ? "met" : "MISSED", group.worst_row.c_str());
    }
  }
  const char* separator = "\nOther targets met:";
  for (const Group& group : groups) {
    if (group.is_named) continue;
    std::printf("%s %s %d of %d", separator, group.name.c_str(), group.met,
                group.rows);
    separator = ",";
  }
  std::puts("\n--all prints every figure and every target.");
}

}  // namespace acqrel::bench
