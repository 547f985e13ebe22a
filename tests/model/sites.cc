#include "tests/model/sites.h"

#include <algorithm>
#include <regex>
#include <string_view>

namespace acqrel::model {
namespace {

using arch::internal::checker::Where;

Strength strength_named(const std::string& name) {
  int number = 0;
  while (name != name_of(static_cast<Strength>(number))) ++number;
  return static_cast<Strength>(number);
}

// The parenthesis that encloses `from`, looking back (-1) or ahead (1).
std::size_t enclosing(const std::string& code, std::size_t from, int step) {
  for (int depth = 1; from < code.size();
       from += static_cast<std::size_t>(step)) {
    depth += code[from] == '(' ? step : code[from] == ')' ? -step : 0;
    if (depth == 0) break;
  }
  return std::min(from, code.size() - 1);
}

unsigned line_of(const std::string& code, std::size_t place) {
  return static_cast<unsigned>(
      1 + std::ranges::count(std::string_view(code).substr(0, place), '\n'));
}

Strength strength_at(Where where, Strength written, bool on_failure) {
  if (written == Strength::none || experiment.sites.empty()) return written;
  const std::string_view file = where.file_name();
  for (Site& site : experiment.sites) {
    if (site.first_line <= where.line() && where.line() <= site.last_line &&
        site.strength == written && site.on_failure == on_failure &&
        file.ends_with(site.file)) {
      site.reached = true;
      return &site == experiment.weakened ? experiment.replacement : written;
    }
  }
  if (file.find("acqrel/queue/") != std::string_view::npos) {
    experiment.undiscovered =
        std::string(file) + ":" + std::to_string(where.line());
  }
  return written;
}

[[gnu::constructor]] void take_part() {
  arch::internal::checker::strength_at = strength_at;
}

}  // namespace

std::vector<Strength> Site::weaker() const {
  using enum Strength;
  if (strength == heavy) return {light};
  if (strength == acq_rel) return {acquire, release};
  if (strength != seq_cst) return {none};
  if (on_failure || call.ends_with("load")) return {acquire};
  return {call.ends_with("store") ? release : acq_rel};
}

std::vector<Site> sites_in(const std::string& file, const std::string& text) {
  const std::string code = std::regex_replace(text, std::regex("//.*"), "");
  const std::regex token(
      R"(arch::(acquire|release|acq_rel|seq_cst)\b|(light_fence|heavy_fence)\()");
  const std::regex callee(R"((\w+(\[\w*\]|\(\w*\))?\s*(\.|->)\s*)?\w+$)");
  std::vector<Site> sites;
  for (std::sregex_iterator match(code.begin(), code.end(), token), end;
       match != end; ++match) {
    const auto after =
        static_cast<std::size_t>(match->position() + match->length());
    const std::size_t open = enclosing(code, after - 1, -1);
    const std::size_t close = enclosing(code, after, 1);
    const std::string name = match->str(1) + match->str(2);
    const std::size_t lead = std::min<std::size_t>(open, 80);
    const std::string before = code.substr(open - lead, lead);
    std::smatch call;
    std::regex_search(before, call, callee);
    sites.push_back(
        {.file = file,
         .first_line = line_of(code, open - call.str().size()),
         .last_line = line_of(code, close),
         .call = std::regex_replace(call.str(), std::regex(R"(\s)"), ""),
         .strength = strength_named(name),
         .on_failure = after == close && call.str().find("compare_exchange") !=
                                             std::string::npos});
  }
  return sites;
}

}  // namespace acqrel::model
