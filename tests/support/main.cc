// GoogleTest's main, but a binary that runs no test fails, and a skip is seen.
//
// Where ACQREL_NO_SKIPS is set, a skip fails too. A target whose cases need
// more than tools/setup can install says what in ACQREL_MAY_SKIP.

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>

#include <gtest/gtest.h>

namespace {

// Empty if it is not set.
std::string environment_variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

// Returns whether they are allowed.
bool report_skips(int count) {
  const std::string reason = environment_variable("ACQREL_MAY_SKIP");
  const std::string line =
      "SKIPPED " + std::to_string(count) +
      " of its tests: " + (reason.empty() ? "see the log" : reason) + "\n";
  std::cerr << line;
  // Bazel shows no log of a test that passes, so tools/run-tests prints this.
  std::ofstream(environment_variable("TEST_WARNINGS_OUTPUT_FILE"),
                std::ios::app)
      << line;
  if (!reason.empty() || environment_variable("ACQREL_NO_SKIPS").empty())
    return true;
  std::cerr << "ACQREL_NO_SKIPS makes that a failure.\n";
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  const testing::UnitTest& run = *testing::UnitTest::GetInstance();
  // A filter or a shard may rightly leave none to run.
  if (run.total_test_count() == 0) {
    std::fputs("This binary holds no test. Did the linker drop them?\n",
               stderr);
    return 1;
  }
  const int skips = run.skipped_test_count();
  if (skips != 0 && !report_skips(skips)) return 1;
  return status;
}
