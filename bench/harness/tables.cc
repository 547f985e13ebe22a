#include "bench/harness/tables.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

std::string title(const Contest& contest, std::size_t metric,
                  std::size_t cpus) {
  return contest.name +
         (contest.metrics.size() == 1 ? ""
                                      : " " + contest.metrics[metric].name) +
         (contest.threads > cpus ? " [over]" : "");
}

void print_metric(const Contest& contest, std::size_t metric,
                  std::size_t cpus) {
  std::vector<std::pair<Spread, const Contestant*>> rows;
  for (const Contestant& contestant : contest.contestants) {
    if (!contestant.rounds.empty())
      rows.emplace_back(score(contestant, metric), &contestant);
  }
  if (rows.empty()) return;
  const Metric& what = contest.metrics[metric];
  std::ranges::sort(rows, {}, [&](const auto& row) {
    return what.higher_is_better ? -row.first.median : row.first.median;
  });
  std::printf("\n%s, %s\n", title(contest, metric, cpus).c_str(),
              what.unit.c_str());
  for (const auto& [spread, contestant] : rows) {
    std::printf("  %c %-48s %10.2f  (%.2f - %.2f)\n",
                contestant->kind == Kind::ours ? '*' : ' ',
                contestant->name.c_str(), spread.median, spread.low,
                spread.high);
  }
}

}  // namespace

void print_scores(const Contests& contests, std::size_t cpus) {
  for (const Contest& contest : contests) {
    for (std::size_t metric = 0; metric < contest.metrics.size(); ++metric) {
      print_metric(contest, metric, cpus);
    }
  }
}

void print_targets(const Contests& contests, std::size_t cpus) {
  std::printf("\n%-34s %-24s %-36s %7s %-15s %s\n", "Work", "Ours", "Against",
              "Ratio", " (quartiles)", " Target");
  for (const Contest& contest : contests) {
    for (std::size_t metric = 0; metric < contest.metrics.size(); ++metric) {
      const Metric& what = contest.metrics[metric];
      for (const Target& target : contest.targets) {
        const auto verdict = judge(contest, target, metric);
        if (!verdict) continue;
        const std::string rival =
            verdict->rival.empty() ? "(" + what.unit + ")" : verdict->rival;
        std::printf("%-34s %-24s %-36s %7.2f (%5.2f - %5.2f)  %s %-5g %s\n",
                    title(contest, metric, cpus).c_str(),
                    verdict->subject.c_str(), rival.c_str(),
                    verdict->ratio.median, verdict->ratio.low,
                    verdict->ratio.high,
                    what.higher_is_better ? ">=" : "<=", verdict->bound,
                    verdict->met ? "met" : "MISSED");
      }
    }
  }
}

}  // namespace acqrel::bench
