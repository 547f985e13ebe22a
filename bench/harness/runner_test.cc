#include "bench/harness/runner.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "bench/harness/json.h"
#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

Candidate scoring(const std::string& name, Kind kind, double rate) {
  return {name, kind, [rate](const Trial&) { return Sample{rate}; }};
}

// The fastest of all, until its third round.
Candidate faulty(Kind kind) {
  return {"faulty", kind, [round = 0](const Trial&) mutable {
            if (++round == 3) throw WrongData{"an item arrived torn"};
            return Sample{1000};
          }};
}

Comparisons comparison_of(std::vector<Candidate> candidates) {
  return {{"suite/work",
           {{"rate", "", true}},
           std::move(candidates),
           {{named("ours"), best(Kind::peer), 1}}}};
}

TEST(Runner, EachRoundRunsEveryCandidateOnce) {
  std::string order;
  const auto noted = [&order](char name) {
    return Candidate{{name}, Kind::peer, [&order, name](const Trial&) {
                       order += name;
                       return Sample{1};
                     }};
  };
  Comparisons comparisons = comparison_of({noted('a'), noted('b'), noted('c')});
  Options options;
  options.rounds = 4;
  run_comparisons(options, comparisons);
  ASSERT_EQ(order.size(), 12U);
  for (std::size_t start = 0; start < order.size(); start += 3) {
    EXPECT_TRUE(
        std::ranges::is_permutation(order.substr(start, 3), std::string("abc")))
        << order;
  }
}

TEST(Runner, AFaultyPeerIsNamedAndLeavesNoFigure) {
  Comparisons comparisons =
      comparison_of({scoring("ours", Kind::ours, 6), faulty(Kind::peer),
                     scoring("sound", Kind::peer, 2)});
  testing::internal::CaptureStderr();
  run_comparisons({}, comparisons);
  EXPECT_NE(testing::internal::GetCapturedStderr().find(
                "an item arrived torn, in suite/work/faulty/round:2"),
            std::string::npos);
  const Outcome outcome =
      evaluate(comparisons[0], comparisons[0].targets[0], 0).value();
  EXPECT_EQ(outcome.reference, "sound");
  EXPECT_EQ(outcome.ratio.median, 3);
  EXPECT_EQ(to_json({}, comparisons).find("faulty"), std::string::npos);
}

TEST(RunnerDeathTest, AFaultOfOursEndsTheRun) {
  Comparisons comparisons = comparison_of({faulty(Kind::ours)});
  EXPECT_EXIT(run_comparisons({}, comparisons), testing::ExitedWithCode(1),
              "an item arrived torn, in suite/work/faulty");
}

}  // namespace
}  // namespace acqrel::bench
