#include "bench/harness/cells.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <optional>

#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

// A peer with this share of the ceiling can be led by 1.25 times at most.
constexpr double kBoundShare = 0.8;

// With no `reference`, it is the subject's own rate.
std::optional<Outcome> ratio_of(const Comparison& cell, const Pick& subject,
                                const Pick& reference = {}) {
  return evaluate(cell, {subject, reference, 0}, 0);
}

bool is_bound(const Comparison& cell) {
  const auto share = ratio_of(cell, best_peer(), named(kCeiling));
  return share && share->ratio.median >= kBoundShare;
}

void print_column(const std::optional<Outcome>& outcome, int decimals) {
  if (outcome) {
    std::printf(" %7.*f", decimals, outcome->ratio.median);
  } else {
    std::printf(" %7s", "-");
  }
}

bool is_cell(const Comparison& comparison) {
  return comparison.suite() == "grid";
}

}  // namespace

void print_cells(const Comparisons& comparisons) {
  if (std::ranges::none_of(comparisons, is_cell)) return;
  std::printf("\n%-41s  %-31s %-15s %s\n", "", "Million items a second",
              "Over the peer", "Over --earlier");
  std::printf("%-41s  %7s %7s %7s %7s %7s %7s %7s %7s  %s\n",
              "Cell (^ is bound by its ceiling)", "ceiling", "peer", "block",
              "try_", "block", "try_", "block", "try_", "Best peer");
  const Pick blocking = named("acqrel");
  const Pick trying = named("acqrel try");
  for (const Comparison& cell : comparisons) {
    if (!is_cell(cell)) continue;
    const auto peer = ratio_of(cell, best_peer());
    std::printf("%-41s%c", cell.name.c_str(), is_bound(cell) ? '^' : ' ');
    for (const Pick& pick : {named(kCeiling), best_peer(), blocking, trying})
      print_column(ratio_of(cell, pick), 1);
    print_column(ratio_of(cell, blocking, best_peer()), 2);
    print_column(ratio_of(cell, trying, best_peer()), 2);
    print_column(ratio_of(cell, blocking, best_of("acqrel at ")), 2);
    print_column(ratio_of(cell, trying, best_of("acqrel try at ")), 2);
    std::printf("  %s\n", peer ? peer->subject.c_str() : "-");
  }
}

void print_room(const Comparisons& comparisons) {
  int cells = 0;
  double sum_of_logs = 0;
  for (const Comparison& cell : comparisons) {
    const auto room = ratio_of(cell, named(kCeiling), best_peer());
    if (!room) continue;
    ++cells;
    sum_of_logs += std::log(room->ratio.median);
  }
  if (cells == 0) return;
  std::printf(
      "The grid's ceiling, the rate with no queue, is %.2f times the best "
      "peer's on average.\nIn %td of %d cells that peer has %g of it or more. "
      "--cells prints each cell.\n",
      std::exp(sum_of_logs / cells),
      std::ranges::count_if(comparisons, is_bound), cells, kBoundShare);
}

}  // namespace acqrel::bench
