#include "bench/harness/scores.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace acqrel::bench {
namespace {

std::vector<double> values_of(const Contestant& contestant,
                              std::size_t metric) {
  std::vector<double> values;
  values.reserve(contestant.rounds.size());
  for (const Sample& sample : contestant.rounds)
    values.push_back(sample[metric]);
  return values;
}

const Contestant* best_picked(const Contest& contest, const Pick& pick,
                              std::size_t metric) {
  const double sign = contest.metrics[metric].higher_is_better ? 1 : -1;
  const Contestant* winner = nullptr;
  for (const Contestant& contestant : contest.contestants) {
    if (contestant.rounds.empty() || !pick(contestant)) continue;
    if (winner == nullptr || sign * score(contestant, metric).median >
                                 sign * score(*winner, metric).median) {
      winner = &contestant;
    }
  }
  return winner;
}

}  // namespace

Spread spread_of(std::vector<double> values) {
  std::ranges::sort(values);
  const auto quantile = [&](double share) {
    const double place = share * static_cast<double>(values.size() - 1);
    return std::lerp(values[static_cast<std::size_t>(std::floor(place))],
                     values[static_cast<std::size_t>(std::ceil(place))],
                     place - std::floor(place));
  };
  return {quantile(0.5), quantile(0.25), quantile(0.75)};
}

Spread score(const Contestant& contestant, std::size_t metric) {
  return spread_of(values_of(contestant, metric));
}

std::optional<Verdict> judge(const Contest& contest, const Target& target,
                             std::size_t metric) {
  const Contestant* subject = best_picked(contest, target.subject, metric);
  if (subject == nullptr) return std::nullopt;
  std::vector<double> ratios = values_of(*subject, metric);
  std::string rival_name;
  if (target.rival) {
    const Contestant* rival = best_picked(contest, target.rival, metric);
    if (rival == nullptr) return std::nullopt;
    rival_name = rival->name;
    ratios.resize(std::min(ratios.size(), rival->rounds.size()));
    for (std::size_t round = 0; round < ratios.size(); ++round) {
      ratios[round] /= rival->rounds[round][metric];
    }
  }
  const Spread ratio = spread_of(std::move(ratios));
  const bool met = contest.metrics[metric].higher_is_better
                       ? ratio.median >= target.bound
                       : ratio.median <= target.bound;
  return Verdict{subject->name, rival_name, ratio, target.bound, met};
}

}  // namespace acqrel::bench
