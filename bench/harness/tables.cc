#include "bench/harness/tables.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

std::string title(const Comparison& comparison, std::size_t metric,
                  std::size_t cpus) {
  return comparison.name +
         (comparison.metrics.size() == 1
              ? ""
              : " " + comparison.metrics[metric].name) +
         (comparison.threads > cpus ? " [over]" : "");
}

void print_metric(const Comparison& comparison, std::size_t metric,
                  std::size_t cpus) {
  std::vector<std::pair<Spread, const Candidate*>> rows;
  for (const Candidate& candidate : comparison.candidates) {
    if (!candidate.rounds.empty())
      rows.emplace_back(score(candidate, metric), &candidate);
  }
  if (rows.empty()) return;
  const Metric& what = comparison.metrics[metric];
  std::ranges::sort(rows, {}, [&](const auto& row) {
    return what.higher_is_better ? -row.first.median : row.first.median;
  });
  std::printf("\n%s, %s\n", title(comparison, metric, cpus).c_str(),
              what.unit.c_str());
  for (const auto& [spread, candidate] : rows) {
    std::printf("  %c %-48s %10.2f  (%.2f - %.2f)",
                candidate->kind == Kind::ours ? '*' : ' ',
                candidate->name.c_str(), spread.median, spread.low,
                spread.high);
    if (const auto times = cpu_times(comparison, *candidate, metric);
        !times.empty()) {
      std::printf("  %.1f %s", spread_of(times).median, what.cpu_unit.c_str());
    }
    std::puts("");
  }
}

}  // namespace

void print_scores(const Comparisons& comparisons, std::size_t cpus) {
  for (const Comparison& comparison : comparisons) {
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric) {
      print_metric(comparison, metric, cpus);
    }
  }
}

void print_targets(const Comparisons& comparisons, std::size_t cpus) {
  std::printf("\n%-34s %-24s %-36s %7s %-15s %s\n", "Work", "Ours", "Against",
              "Ratio", " (quartiles)", " Target");
  for (const Comparison& comparison : comparisons) {
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric) {
      const Metric& what = comparison.metrics[metric];
      for (const Target& target : comparison.targets) {
        const auto outcome = evaluate(comparison, target, metric);
        if (!outcome) continue;
        const std::string reference = outcome->reference.empty()
                                          ? "(" + what.unit + ")"
                                          : outcome->reference;
        std::printf("%-34s %-24s %-36s %7.2f (%5.2f - %5.2f)  %s %-5g %s\n",
                    title(comparison, metric, cpus).c_str(),
                    outcome->subject.c_str(), reference.c_str(),
                    outcome->ratio.median, outcome->ratio.low,
                    outcome->ratio.high,
                    what.higher_is_better ? ">=" : "<=", outcome->bound,
                    outcome->met ? "met" : "MISSED");
      }
    }
  }
}

}  // namespace acqrel::bench
