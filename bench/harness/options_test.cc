#include "bench/harness/options.h"

#include <string>
#include <string_view>
#include <vector>

#include <gtest/gtest.h>

namespace acqrel::bench {
namespace {

std::vector<std::string> suites_of(
    const std::vector<std::string_view>& arguments) {
  return parse_options(arguments, {0, 1}).suites;
}

TEST(Options, TheDefaultIsTheJobs) {
  const std::vector<std::string> jobs{"jobs"};
  EXPECT_EQ(suites_of({}), jobs);
  EXPECT_EQ(suites_of({"--rounds=3", "--json=file", "--cpus=1,0"}), jobs);
}

TEST(Options, TheseChooseAmongAllSuites) {
  for (const char* argument :
       {"--full", "--all", "--cells", "--list", "--headline", "--filter=grid"})
    EXPECT_TRUE(suites_of({argument}).empty()) << argument;
}

}  // namespace
}  // namespace acqrel::bench
