#include "bench/harness/progress.h"

#include <gtest/gtest.h>

namespace acqrel::bench {
namespace {

TEST(Progress, TheTimeLeftStartsAtThePlanAndFollowsTheHost) {
  EXPECT_EQ(seconds_left(60, 0, 0), 60);
  EXPECT_NEAR(seconds_left(60, 100, 200), 120, 2);
}

}  // namespace
}  // namespace acqrel::bench
