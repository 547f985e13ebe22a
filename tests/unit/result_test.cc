#include "acqrel/queue/result.h"

#include <memory>
#include <sstream>
#include <string>

#include <gtest/gtest.h>

namespace acqrel {
namespace {

TEST(Result, HoldsAValue) {
  Result<std::string> result = std::string("abc");
  ASSERT_TRUE(result);
  EXPECT_EQ(*result, "abc");
  EXPECT_EQ(result->size(), 3U);
  EXPECT_EQ(result.value(), "abc");
  EXPECT_FALSE(result == Status::empty);
}

TEST(Result, HoldsAnError) {
  const Result<int> result = Status::full;
  EXPECT_FALSE(result.has_value());
  EXPECT_TRUE(result == Status::full);
  EXPECT_TRUE(Status::empty != result);
  EXPECT_EQ(result.value_or(4), 4);
  EXPECT_THROW(result.value(), UsageError);
}

TEST(Result, OfVoid) {
  EXPECT_TRUE(Result<void>());
  EXPECT_FALSE(Result<void>(Status::closed));
  EXPECT_EQ(Result<void>(Status::closed).error(), Status::closed);
}

TEST(Result, GivesUpAMoveOnlyValue) {
  const std::unique_ptr<int> value =
      *Result<std::unique_ptr<int>>(std::make_unique<int>(5));
  EXPECT_EQ(*value, 5);
}

TEST(Result, AStatusCanBeTheValue) {
  const Result<Status> result(std::in_place, Status::full);
  EXPECT_TRUE(result);
  EXPECT_FALSE(result == Status::full);
}

TEST(Status, PrintsItsName) {
  std::ostringstream text;
  text << Status::too_large << ' ' << Status::peer_died;
  EXPECT_EQ(text.str(), "too_large peer_died");
}

TEST(Result, ValueOfAFailureNamesTheCause) {
  try {
    (void)Result<int>(Status::closed).value();
    ADD_FAILURE();
  } catch (const UsageError& error) {
    EXPECT_STREQ(error.what(), "acqrel: value() of a failed Result: closed");
  }
}

}  // namespace
}  // namespace acqrel
