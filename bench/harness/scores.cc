#include "bench/harness/scores.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace acqrel::bench {
namespace {

std::vector<double> values_of(const Candidate& candidate, std::size_t metric) {
  std::vector<double> values;
  values.reserve(candidate.rounds.size());
  for (const Sample& sample : candidate.rounds)
    values.push_back(sample[metric]);
  return values;
}

const Candidate* best_picked(const Comparison& comparison, const Pick& pick,
                             std::size_t metric) {
  const double sign = comparison.metrics[metric].higher_is_better ? 1 : -1;
  const Candidate* winner = nullptr;
  for (const Candidate& candidate : comparison.candidates) {
    if (candidate.rounds.empty() || !pick(candidate)) continue;
    if (winner == nullptr || sign * score(candidate, metric).median >
                                 sign * score(*winner, metric).median) {
      winner = &candidate;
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

Spread score(const Candidate& candidate, std::size_t metric) {
  return spread_of(values_of(candidate, metric));
}

std::vector<double> cpu_times(const Comparison& comparison,
                              const Candidate& candidate, std::size_t metric) {
  std::vector<double> times;
  if (comparison.metrics[metric].cpu_unit.empty()) return times;
  for (std::size_t round = 0; round < candidate.busy_cpus.size(); ++round) {
    const double cpus = candidate.busy_cpus[round];
    const double value = candidate.rounds[round][metric];
    if (cpus <= 0 || value <= 0) continue;
    const bool is_rate = comparison.metrics[metric].higher_is_better;
    times.push_back(is_rate ? 1e3 * cpus / value : cpus * value);
  }
  return times;
}

std::optional<Outcome> evaluate(const Comparison& comparison,
                                const Target& target, std::size_t metric) {
  if (!comparison.metrics[metric].has_targets) return std::nullopt;
  const Candidate* subject = best_picked(comparison, target.subject, metric);
  if (subject == nullptr) return std::nullopt;
  std::vector<double> ratios = values_of(*subject, metric);
  std::string reference_name;
  if (target.reference) {
    const Candidate* reference =
        best_picked(comparison, target.reference, metric);
    if (reference == nullptr) return std::nullopt;
    reference_name = reference->name;
    ratios.resize(std::min(ratios.size(), reference->rounds.size()));
    for (std::size_t round = 0; round < ratios.size(); ++round) {
      ratios[round] /= reference->rounds[round][metric];
    }
  }
  const Spread ratio = spread_of(std::move(ratios));
  const bool met = comparison.metrics[metric].higher_is_better
                       ? ratio.median >= target.bound
                       : ratio.median <= target.bound;
  return Outcome{subject->name, reference_name, ratio, target.bound, met};
}

}  // namespace acqrel::bench
