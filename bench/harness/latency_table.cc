#include "bench/harness/latency_table.h"

#include <algorithm>
#include <cstdio>
#include <string>

#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

bool is_latency(const Comparison& comparison) {
  return comparison.suite() == "latency";
}

void print_latency_figure(const Comparison& row, std::size_t metric) {
  const auto print = [&](const Pick& subject, const Pick& reference = {}) {
    if (const auto outcome = evaluate(row, {subject, reference, 0}, metric)) {
      std::printf(" %6.*f", reference ? 2 : 0, outcome->ratio.median);
    } else {
      std::printf(" %6s", "-");
    }
  };
  const auto print_both_calls = [&](const std::string& name, const Pick& peer) {
    print(named(name), peer);
    print(named(name + " try"), peer);
  };
  std::printf("%-15s %-10s", row.name.substr(row.suite().size() + 1).c_str(),
              row.metrics[metric].name.c_str());
  print(best_of(kBareFlags));
  print(best_peer());
  print_both_calls(kLowLatency, best_peer());
  print_both_calls(kSpsc, best_peer());
  print(best_of(kMpmcPeer));
  print_both_calls(kMpmc, best_of(kMpmcPeer));
  const auto peer = evaluate(row, {best_peer(), {}, 0}, metric);
  std::printf("  %s\n", peer ? peer->subject.c_str() : "-");
}

}  // namespace

void print_latency(const Comparisons& comparisons) {
  if (std::ranges::none_of(comparisons, is_latency)) return;
  std::printf("\n%-26s %6s %6s %13s %13s %6s %13s\n",
              "Latency: peers in ns, and", "bare", "best", "LowLatency", "Spsc",
              "MPMC", "Mpmc");
  std::printf("%-26s %6s %6s %6s %6s %6s %6s %6s %6s %6s  %s\n",
              "ours over them", "flags", "peer", "block", "try_", "block",
              "try_", "peer", "block", "try_", "Best peer");
  for (const Comparison& row : comparisons) {
    if (!is_latency(row)) continue;
    for (std::size_t metric = 0; metric < row.metrics.size(); ++metric) {
      if (row.metrics[metric].has_targets) print_latency_figure(row, metric);
    }
  }
}

}  // namespace acqrel::bench
