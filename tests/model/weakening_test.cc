// Every order and fence in queue/ is needed: some scenario fails without it.

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include <gtest/gtest.h>

#include "tests/model/scenarios/scenario.h"
#include "tests/model/sites.h"

namespace acqrel::model {
namespace {

// Why the checker cannot see the need for a site, by "file call order".
const std::map<std::string, std::string> kUnseen{
    {"queue/seqlock.h sequence.fetch_add release",
     "Relacy has no load buffering. //asm_golden/herd:structures shows the "
     "tear, as fetch_add_reader_without_release"},
    {"queue/seqlock.h word.load seq_cst",
     "SeqCstReader is stronger than it needs to be, as its name promises"},
};

std::vector<Site> discover_sites() {
  std::set<std::string> files;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator("queue")) {
    if (entry.path().extension() == ".h") files.insert(entry.path());
  }
  std::vector<Site> sites;
  for (const std::string& file : files) {
    std::ostringstream text;
    text << std::ifstream(file).rdbuf();
    std::ranges::copy(sites_in(file, text.str()), std::back_inserter(sites));
  }
  return sites;
}

using Reach = std::vector<const Scenario*>;

std::map<const Site*, Reach> scenarios_by_site() {
  std::map<const Site*, Reach> reach;
  for (const Scenario& scenario : all_scenarios()) {
    // A scenario that fails anyway would show every order to be needed.
    EXPECT_EQ(check(scenario.body, seeded(kSeededRuns)).failure, "")
        << scenario.name;
    for (Site& site : experiment.sites) {
      if (std::exchange(site.reached, false)) reach[&site].push_back(&scenario);
    }
  }
  return reach;
}

// The first scenario that fails, and how. The quick searches go first.
std::string find_failure(const Reach& scenarios) {
  for (const bool quick : {true, false}) {
    for (const Scenario* scenario : scenarios) {
      const Verdict verdict =
          check(scenario->body, quick ? seeded(kSeededRuns) : scenario->search);
      if (!verdict.failure.empty()) {
        EXPECT_EQ(verdict.interleaving.find("too large"), std::string::npos);
        return scenario->name + ": " + verdict.failure;
      }
    }
  }
  return "";
}

TEST(Weakening, EveryOrderIsNeeded) {
  experiment.sites = discover_sites();
  ASSERT_FALSE(experiment.sites.empty());
  auto reach = scenarios_by_site();
  EXPECT_EQ(experiment.undiscovered, "") << "name the order in the call";

  auto unused_reasons = kUnseen;
  std::printf("%-42s %-34s %-25s %s\n", "Site", "Call", "Order", "Needed by");
  for (const Site& site : experiment.sites) {
    const std::string place = site.file + ":" + std::to_string(site.first_line);
    const std::string key =
        site.file + " " + site.call + " " + name_of(site.strength);
    EXPECT_FALSE(reach[&site].empty()) << "no scenario reaches " << place;
    for (const Strength weaker : site.weaker()) {
      experiment.weakened = &site;
      experiment.replacement = weaker;
      std::string need = find_failure(reach[&site]);
      if (need.empty() && kUnseen.contains(key)) {
        need = "(unseen) " + kUnseen.at(key);
        unused_reasons.erase(key);
      }
      const std::string step =
          std::string(name_of(site.strength)) + " > " + name_of(weaker);
      std::printf("%-42s %-34s %-25s %s\n", place.c_str(), site.call.c_str(),
                  step.c_str(), need.empty() ? "NOTHING" : need.c_str());
      EXPECT_NE(need, "") << place << " lacks a scenario, or is too strong";
    }
  }
  EXPECT_EQ(unused_reasons, decltype(unused_reasons){});
  experiment = {};
}

TEST(Weakening, SitesAreFoundHoweverTheyAreLaidOut) {
  const auto sites = sites_in("f.h", R"(// x.load(arch::acquire)
      a->x.store(f(1), arch::release); y.load(arch::relaxed);
      z.compare_exchange_strong(a, b, arch::acq_rel,
                                arch::acquire);
      Machine::heavy_fence();)");
  std::string found;
  for (const Site& site : sites) {
    found += std::to_string(site.first_line) + "-" +
             std::to_string(site.last_line) + " " + site.call + " " +
             name_of(site.strength) + (site.on_failure ? " failure;" : ";");
  }
  EXPECT_EQ(found,
            "2-2 x.store release;3-4 z.compare_exchange_strong acq_rel;"
            "3-4 z.compare_exchange_strong acquire failure;"
            "5-5 heavy_fence heavy_fence;");
}

}  // namespace
}  // namespace acqrel::model
