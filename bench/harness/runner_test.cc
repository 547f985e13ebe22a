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

Contestant scoring(const std::string& name, Kind kind, double rate) {
  return {name, kind, [rate](const Trial&) { return Sample{rate}; }};
}

// The fastest of all, until its third round.
Contestant faulty(Kind kind) {
  return {"faulty", kind, [round = 0](const Trial&) mutable {
            if (++round == 3) throw WrongData{"an item arrived torn"};
            return Sample{1000};
          }};
}

Contests contest_of(std::vector<Contestant> contestants) {
  return {{"suite/work",
           {{"rate", "", true}},
           std::move(contestants),
           {{named("ours"), best(Kind::peer), 1}}}};
}

TEST(Runner, EachRoundRunsEveryContestantOnce) {
  std::string order;
  const auto noted = [&order](char name) {
    return Contestant{{name}, Kind::peer, [&order, name](const Trial&) {
                        order += name;
                        return Sample{1};
                      }};
  };
  Contests contests = contest_of({noted('a'), noted('b'), noted('c')});
  Options options;
  options.rounds = 4;
  run_contests(options, contests);
  ASSERT_EQ(order.size(), 12U);
  for (std::size_t start = 0; start < order.size(); start += 3) {
    EXPECT_TRUE(
        std::ranges::is_permutation(order.substr(start, 3), std::string("abc")))
        << order;
  }
}

TEST(Runner, AFaultyPeerIsNamedAndLeavesNoFigure) {
  Contests contests =
      contest_of({scoring("ours", Kind::ours, 6), faulty(Kind::peer),
                  scoring("sound", Kind::peer, 2)});
  testing::internal::CaptureStderr();
  run_contests({}, contests);
  EXPECT_NE(testing::internal::GetCapturedStderr().find(
                "an item arrived torn, in suite/work/faulty/round:2"),
            std::string::npos);
  const Verdict verdict = judge(contests[0], contests[0].targets[0], 0).value();
  EXPECT_EQ(verdict.rival, "sound");
  EXPECT_EQ(verdict.ratio.median, 3);
  EXPECT_EQ(to_json({}, contests).find("faulty"), std::string::npos);
}

TEST(RunnerDeathTest, AFaultOfOursEndsTheRun) {
  Contests contests = contest_of({faulty(Kind::ours)});
  EXPECT_EXIT(run_contests({}, contests), testing::ExitedWithCode(1),
              "an item arrived torn, in suite/work/faulty");
}

}  // namespace
}  // namespace acqrel::bench
