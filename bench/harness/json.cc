#include "bench/harness/json.h"

#include <array>

#include <nlohmann/json.hpp>

#include "bench/harness/host.h"
#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

using Json = nlohmann::ordered_json;

const char* name_of(Kind kind) {
  constexpr std::array kNames{"ours",           "peer",     "backed-off peer",
                              "unordered peer", "baseline", "limit"};
  return kNames.at(static_cast<std::size_t>(kind));
}

// One for each of a contest's metrics.
Json table_of(const Contest& contest, std::size_t metric) {
  const Metric& what = contest.metrics[metric];
  Json table{
      {"contest", contest.name},    {"metric", what.name},
      {"unit", what.unit},          {"higher_is_better", what.higher_is_better},
      {"threads", contest.threads}, {"missing", contest.missing},
      {"rows", Json::array()},      {"targets", Json::array()}};
  for (const Contestant& contestant : contest.contestants) {
    if (contestant.rounds.empty()) continue;
    Json rounds = Json::array();
    for (const Sample& sample : contestant.rounds)
      rounds.push_back(sample[metric]);
    table["rows"].push_back({{"name", contestant.name},
                             {"kind", name_of(contestant.kind)},
                             {"rounds", rounds}});
  }
  for (const Target& target : contest.targets) {
    if (const auto verdict = judge(contest, target, metric)) {
      table["targets"].push_back({{"subject", verdict->subject},
                                  {"rival", verdict->rival},
                                  {"ratio", verdict->ratio.median},
                                  {"bound", verdict->bound},
                                  {"met", verdict->met}});
    }
  }
  return table;
}

}  // namespace

std::string to_json(const Options& options, const Contests& contests) {
  Json tables = Json::array();
  for (const Contest& contest : contests) {
    for (std::size_t metric = 0; metric < contest.metrics.size(); ++metric)
      tables.push_back(table_of(contest, metric));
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
