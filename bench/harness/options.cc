#include "bench/harness/options.h"

#include <algorithm>
#include <charconv>
#include <stdexcept>
#include <string>

namespace acqrel::bench {
namespace {

int parse_number(std::string_view text, int least) {
  int number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc{} || stop != end || number < least) {
    throw std::invalid_argument("expected a whole number of at least " +
                                std::to_string(least));
  }
  return number;
}

std::vector<std::string> split(std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    parts.emplace_back(text.substr(from, comma - from));
    from = comma + 1;
  }
  return parts;
}

std::vector<int> parse_cpus(std::string_view text,
                            const std::vector<int>* allowed) {
  std::vector<int> cpus;
  for (const std::string& part : split(text)) {
    const int cpu = parse_number(part, 0);
    if (allowed != nullptr && std::ranges::count(*allowed, cpu) == 0) {
      throw std::invalid_argument("CPU " + std::to_string(cpu) +
                                  " is not available to this process");
    }
    if (std::ranges::count(cpus, cpu) != 0) {
      throw std::invalid_argument("CPU " + std::to_string(cpu) +
                                  " is named twice");
    }
    cpus.push_back(cpu);
  }
  return cpus;
}

void apply(std::string_view argument, const std::vector<int>& allowed_cpus,
           Options& options) {
  const std::size_t equals = argument.find('=');
  const std::string_view name = argument.substr(0, equals);
  const std::string_view value =
      equals == std::string_view::npos ? "" : argument.substr(equals + 1);
  if (name == "--filter" && !value.empty()) {
    options.filter = std::regex(std::string(value));
    options.full = true;
  } else if (name == "--suites") {
    options.suites = split(value);
  } else if (name == "--json" && !value.empty()) {
    options.json = value;
  } else if (name == "--cpus") {
    options.cpus = parse_cpus(value, options.list ? nullptr : &allowed_cpus);
  } else if (name == "--rounds") {
    options.rounds = parse_number(value, 1);
  } else if (name == "--millis") {
    options.duration = std::chrono::milliseconds(parse_number(value, 1));
  } else if (argument == "--full") {
    options.full = true;
  } else if (argument == "--headline") {
    options.headline = true;
  } else if (argument == "--cells") {
    options.cells = true;
  } else if (argument == "--all") {
    options.all = true;
  } else if (argument != "--list") {
    throw std::invalid_argument("unknown option, or no =VALUE; try --help");
  }
}

}  // namespace

Options parse_options(std::span<const std::string_view> arguments,
                      const std::vector<int>& allowed_cpus) {
  Options options;
  options.cpus = allowed_cpus;
  // First, since a listing may be for the CPUs of another host.
  options.list = std::ranges::count(arguments, "--list") != 0;
  for (const std::string_view argument : arguments) {
    try {
      apply(argument, allowed_cpus, options);
    } catch (const std::exception& error) {
      throw std::invalid_argument(std::string(argument) + ": " + error.what());
    }
  }
  if (options.cpus.size() < 2)
    throw std::invalid_argument("the benchmarks need at least two CPUs");
  const bool has_chosen = options.full || options.headline || options.cells ||
                          options.all || options.list ||
                          !options.suites.empty();
  if (!has_chosen) options.suites = {"jobs"};
  return options;
}

}  // namespace acqrel::bench
