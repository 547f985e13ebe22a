// GoogleTest's main, but a binary that runs no test fails, and a skip is seen.

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include <gtest/gtest.h>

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
  if (const char* const path = std::getenv("TEST_WARNINGS_OUTPUT_FILE");
      path != nullptr && run.skipped_test_count() != 0)
    std::ofstream(path, std::ios::app) << "SKIPPED " << run.skipped_test_count()
                                       << " of its tests: see the log\n";
  return status;
}
