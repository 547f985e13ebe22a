#include "bench/harness/waiting_table.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <string>
#include <utility>
#include <vector>

#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

struct Column {
  const char* policy;
  const char* structure;
  Pick pick;
};

bool is_waiting(const Comparison& comparison) {
  return comparison.suite() == "waiting";
}

// Only those in which something ran.
std::vector<Column> columns_for(const Comparisons& comparisons) {
  constexpr std::array kStructures{
      std::pair{"SpscQueue", "spsc"}, std::pair{"MpmcQueue", "mpmc"},
      std::pair{"BroadcastQueue", "bcast"}, std::pair{"WaitSet", "set"},
      std::pair{"Shared", "shared"}};
  std::vector<Column> columns;
  columns.reserve(3 * kStructures.size() + 1);
  for (const auto& [name, head] : kStructures)
    columns.push_back({"default", head, named(name)});
  for (const auto& [name, head] : kStructures)
    columns.push_back(
        {"Block", head, named(name + std::string(", BlockWait"))});
  for (const auto& [name, head] : kStructures)
    columns.push_back({"earlier", head, best_of(name + std::string(" at "))});
  columns.push_back({"best", "peer", best_peer()});
  std::erase_if(columns, [&](const Column& column) {
    return std::ranges::none_of(comparisons, [&](const Comparison& row) {
      return is_waiting(row) &&
             std::ranges::any_of(row.candidates, column.pick);
    });
  });
  return columns;
}

void print_figure(Comparison row, std::size_t metric,
                  const std::vector<Column>& columns) {
  Metric& what = row.metrics[metric];
  what.has_targets = true;  // Or evaluate() would pass over it.
  const auto print = [&](const Pick& subject, const Pick& reference) {
    if (const auto outcome = evaluate(row, {subject, reference, 0}, metric)) {
      std::printf(" %7.2f", outcome->ratio.median);
    } else {
      std::printf(" %7s", "-");
    }
  };
  std::printf("%-26s %-12s", row.name.substr(row.suite().size() + 1).c_str(),
              what.name.c_str());
  print(named(kMutex), {});
  for (const Column& column : columns) print(column.pick, named(kMutex));
  std::printf("  %s\n", what.unit.c_str());
}

// The row, with the CPU time that goes with one of its rates as its only
// figure.
Comparison cpu_row_of(const Comparison& row, std::size_t metric) {
  Comparison cpu_row{row.name, {{"cpu", row.metrics[metric].cpu_unit, false}}};
  for (const Candidate& candidate : row.candidates) {
    cpu_row.candidates.push_back({candidate.name, candidate.kind, {}});
    for (const double time : cpu_times(row, candidate, metric))
      cpu_row.candidates.back().rounds.push_back({time});
  }
  return cpu_row;
}

}  // namespace

void print_waiting(const Comparisons& comparisons) {
  if (std::ranges::none_of(comparisons, is_waiting)) return;
  const std::vector<Column> columns = columns_for(comparisons);
  std::printf("\n%-47s", "Waiting: the mutex's own figure, and");
  for (const Column& column : columns) std::printf(" %7s", column.policy);
  std::printf("\n%-39s %7s", "the others over it", "mutex");
  for (const Column& column : columns) std::printf(" %7s", column.structure);
  std::puts("  The mutex's unit");
  for (const Comparison& row : comparisons) {
    if (!is_waiting(row)) continue;
    for (std::size_t metric = 0; metric < row.metrics.size(); ++metric) {
      print_figure(row, metric, columns);
      if (!row.metrics[metric].cpu_unit.empty())
        print_figure(cpu_row_of(row, metric), 0, columns);
    }
  }
}

}  // namespace acqrel::bench
