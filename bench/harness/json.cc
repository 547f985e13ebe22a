#include "bench/harness/json.h"

#include <array>

#include <nlohmann/json.hpp>

#include "bench/harness/host.h"
#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

using Json = nlohmann::ordered_json;

const char* name_of(Kind kind) {
  constexpr std::array kNames{"ours", "peer", "backed-off peer",
                              "unordered peer", "baseline"};
  return kNames.at(static_cast<std::size_t>(kind));
}

// One for each of a comparison's metrics.
Json table_of(const Comparison& comparison, std::size_t metric) {
  const Metric& what = comparison.metrics[metric];
  Json table{{"contest", comparison.name},
             {"metric", what.name},
             {"unit", what.unit},
             {"higher_is_better", what.higher_is_better},
             {"threads", comparison.threads},
             {"missing", comparison.missing},
             {"rows", Json::array()},
             {"targets", Json::array()}};
  for (const Candidate& candidate : comparison.candidates) {
    if (candidate.rounds.empty()) continue;
    Json rounds = Json::array();
    for (const Sample& sample : candidate.rounds)
      rounds.push_back(sample[metric]);
    table["rows"].push_back({{"name", candidate.name},
                             {"kind", name_of(candidate.kind)},
                             {"rounds", rounds}});
  }
  for (const Target& target : comparison.targets) {
    if (const auto outcome = evaluate(comparison, target, metric)) {
      table["targets"].push_back({{"subject", outcome->subject},
                                  {"rival", outcome->reference},
                                  {"ratio", outcome->ratio.median},
                                  {"bound", outcome->bound},
                                  {"met", outcome->met}});
    }
  }
  return table;
}

}  // namespace

std::string to_json(const Options& options, const Comparisons& comparisons) {
  Json tables = Json::array();
  for (const Comparison& comparison : comparisons) {
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric)
      tables.push_back(table_of(comparison, metric));
  }
  const Json run{{"placement", "main"},
                 {"cpus", options.cpus},
                 {"millis", options.duration.count()},
                 {"tables", tables}};
  const Json host{
      {"cpu", cpu_model()}, {"compiler", compiler()}, {"flags", flags()}};
  return Json{{"format", "acqrel-bench"},
              {"version", 1},
              {"host", host},
              {"runs", Json::array({run})}}
             .dump() +
         "\n";
}

}  // namespace acqrel::bench
