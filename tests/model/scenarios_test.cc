// Every scenario passes with the orders as they are written.

#include <cstdio>
#include <regex>

#include <gtest/gtest.h>

#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {
namespace {

class ScenarioTest : public testing::TestWithParam<std::size_t> {};

TEST_P(ScenarioTest, Holds) {
  const Scenario& scenario = all_scenarios()[GetParam()];
  const Verdict verdict = check(scenario.body, scenario.search);
  std::printf("%s: %s, %s schedules\n", scenario.name.c_str(),
              scenario.search.describe().c_str(),
              std::to_string(verdict.schedules).c_str());
  EXPECT_EQ(verdict.failure, "") << verdict.interleaving;
}

INSTANTIATE_TEST_SUITE_P(All, ScenarioTest,
                         testing::Range(std::size_t{0}, all_scenarios().size()),
                         [](const auto& test) {
                           return std::regex_replace(
                               all_scenarios()[test.param].name,
                               std::regex(R"(\W+)"), "_");
                         });

}  // namespace
}  // namespace acqrel::model
