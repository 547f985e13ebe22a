// Written out by hand, so that the benchmark needs no library but Google's.

#include "bench/harness/json.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <functional>
#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

#include "bench/harness/host.h"
#include "bench/harness/job_table.h"
#include "bench/harness/missing_peers.h"
#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

// Each of these gives the text of one value.
std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    std::array<char, 8> escaped{c};
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
      std::snprintf(escaped.data(), escaped.size(), "\\u%04x",
                    static_cast<unsigned char>(c));
    quoted += escaped.data();
  }
  return quoted + '"';
}

std::string json_number(double value) {
  if (!std::isfinite(value)) return "null";
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

std::string json_bool(bool value) { return value ? "true" : "false"; }

// `write` gives nothing for an item that is to be left out.
std::string json_array(const auto& items, auto write) {
  std::string text;
  for (const auto& item : items) {
    if (const std::string& value = write(item); !value.empty())
      text.append(text.empty() ? "" : ",").append(value);
  }
  return '[' + text + ']';
}

std::string json_object(
    std::initializer_list<std::pair<const char*, std::string>> members) {
  std::string text = json_array(members, [](const auto& member) {
    return json_string(member.first) + ':' + member.second;
  });
  text.front() = '{';
  text.back() = '}';
  return text;
}

const char* name_of(Kind kind) {
  constexpr std::array kNames{"ours", "peer", "backed-off peer",
                              "unordered peer", "baseline"};
  return kNames.at(static_cast<std::size_t>(kind));
}

// One for each of a comparison's metrics.
std::string table_of(const Comparison& comparison, std::size_t metric) {
  const Metric& what = comparison.metrics[metric];
  const auto row = [&](const Candidate& candidate) -> std::string {
    if (candidate.rounds.empty()) return "";
    const auto value = [&](const Sample& sample) {
      return json_number(sample[metric]);
    };
    const auto times = cpu_times(comparison, candidate, metric);
    return json_object({{"name", json_string(candidate.name)},
                        {"kind", json_string(name_of(candidate.kind))},
                        {"rounds", json_array(candidate.rounds, value)},
                        {"cpu_times", json_array(times, json_number)}});
  };
  const auto target = [&](const Target& wanted) -> std::string {
    const auto outcome = evaluate(comparison, wanted, metric);
    if (!outcome) return "";
    return json_object({{"subject", json_string(outcome->subject)},
                        {"rival", json_string(outcome->reference)},
                        {"ratio", json_number(outcome->ratio.median)},
                        {"bound", json_number(outcome->bound)},
                        {"met", json_bool(outcome->met)}});
  };
  return json_object({{"contest", json_string(comparison.name)},
                      {"metric", json_string(what.name)},
                      {"unit", json_string(what.unit)},
                      {"cpu_unit", json_string(what.cpu_unit)},
                      {"higher_is_better", json_bool(what.higher_is_better)},
                      {"threads", std::to_string(comparison.threads)},
                      {"missing", json_array(comparison.missing, json_string)},
                      {"rows", json_array(comparison.candidates, row)},
                      {"targets", json_array(comparison.targets, target)}});
}

std::string json_figure(const JobFigure& figure) {
  return json_object({{"name", json_string(figure.name)},
                      {"value", json_number(figure.value)},
                      {"cpu_ns", json_number(figure.cpu_ns)}});
}

std::string json_job(const JobLine& line) {
  return json_object({{"job", json_string(line.job)},
                      {"is_rate", json_bool(line.is_rate)},
                      {"shares_cpus", json_bool(line.shares_cpus)},
                      {"ours", json_figure(line.ours)},
                      {"peer", line.peer ? json_figure(*line.peer) : "null"},
                      {"ratio", json_number(line.ratio)},
                      {"verdict", json_string(line.verdict)}});
}

}  // namespace

std::string to_json(const Options& options, const Comparisons& comparisons) {
  std::vector<std::string> tables;
  for (const Comparison& comparison : comparisons) {
    for (std::size_t metric = 0; metric < comparison.metrics.size(); ++metric)
      tables.push_back(table_of(comparison, metric));
  }
  const std::string run = json_object(
      {{"placement", json_string("main")},
       {"cpus",
        json_array(options.cpus, [](int cpu) { return std::to_string(cpu); })},
       {"millis", std::to_string(options.duration.count())},
       {"jobs",
        json_array(job_lines(comparisons, options.cpus.size()), json_job)},
       {"missing_strong_peers",
        json_array(missing_strong_peers(comparisons), json_string)},
       {"tables", json_array(tables, std::identity())}});
  const std::string host =
      json_object({{"cpu", json_string(cpu_model())},
                   {"compiler", json_string(compiler())},
                   {"flags", json_string(flags(comparisons))}});
  return json_object({{"format", json_string("acqrel-bench")},
                      {"version", "1"},
                      {"host", host},
                      {"runs", '[' + run + ']'}}) +
         '\n';
}

}  // namespace acqrel::bench
