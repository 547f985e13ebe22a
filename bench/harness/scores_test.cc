#include "bench/harness/scores.h"

#include <gtest/gtest.h>

namespace acqrel::bench {
namespace {

Comparison race(bool higher_is_better) {
  return {"race",
          {{"rate", "", higher_is_better}},
          {{"ours", Kind::ours, nullptr, {{10}, {40}, {90}}},
           {"low", Kind::peer, nullptr, {{1}, {2}, {3}}},
           {"high", Kind::peer, nullptr, {{5}, {10}, {90}}},
           {"baseline", Kind::baseline, nullptr, {{500}, {500}, {500}}}}};
}

TEST(Scores, SpreadIsMedianAndQuartiles) {
  const Spread spread = spread_of({5, 1, 4, 2, 3});
  EXPECT_EQ(spread.median, 3);
  EXPECT_EQ(spread.low, 2);
  EXPECT_EQ(spread.high, 4);
}

TEST(Scores, RatiosAreTakenWithinRoundsAgainstTheBestPeer) {
  const Outcome outcome =
      evaluate(race(true), {named("ours"), best(Kind::peer), 3}, 0).value();
  EXPECT_EQ(outcome.reference, "high");
  EXPECT_EQ(outcome.ratio.median, 2);  // The ratio of the medians would be 4.
  EXPECT_FALSE(outcome.met);
}

TEST(Scores, LowerCanBeBetter) {
  const Outcome outcome =
      evaluate(race(false), {named("ours"), best(Kind::peer), 25}, 0).value();
  EXPECT_EQ(outcome.reference, "low");
  EXPECT_EQ(outcome.ratio.median, 20);
  EXPECT_TRUE(outcome.met);
}

TEST(Scores, NoVerdictWithoutTheRival) {
  EXPECT_FALSE(evaluate(race(true), {named("ours"), named("absent"), 1}, 0));
}

}  // namespace
}  // namespace acqrel::bench
