#include "bench/harness/runner.h"

#include <algorithm>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "bench/harness/json.h"
#include "bench/harness/scores.h"
#include "bench/harness/summary.h"
#include "bench/harness/threads.h"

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

TEST(Runner, CpuTimeIsTheBusyCpusOverTheRate) {
  Comparisons comparisons =
      comparison_of({{"ours", Kind::ours,
                      [](const Trial&) {
                        busy_cpus = 1.5;
                        return Sample{100};
                      }},
                     scoring("ran no threads", Kind::peer, 1)});
  comparisons[0].metrics[0].cpu_unit = "ns";
  run_comparisons({}, comparisons);
  const Comparison& ran = comparisons[0];
  EXPECT_EQ(cpu_times(ran, ran.candidates[0], 0), std::vector<double>(5, 15));
  EXPECT_TRUE(cpu_times(ran, ran.candidates[1], 0).empty());
}

TEST(Threads, TheCpuTimeOfTheOtherSideCounts) {
  constexpr double kSeconds = 0.01;
  const int cpu = allowed_cpus().front();
  for (const Launcher launch : {run_threads, run_processes}) {
    const auto start = Clock::now();
    launch({{cpu, cpu}, {}}, 2, [](std::size_t id) {
      const double end = thread_cpu_seconds() + kSeconds;
      while (id == 0 && thread_cpu_seconds() < end) {
      }
    });
    // A busy host only makes the product larger.
    EXPECT_GT(busy_cpus * seconds_between(start, Clock::now()), kSeconds / 2);
  }
}

TEST(RunnerDeathTest, TheWatchdogNamesATrialThatHangs) {
  Comparisons comparisons =
      comparison_of({{"stuck", Kind::peer, [](const Trial&) {
                        std::this_thread::sleep_for(std::chrono::hours(1));
                        return Sample{};
                      }}});
  Options options;
  options.watchdog = std::chrono::seconds(1);
  EXPECT_EXIT(run_comparisons(options, comparisons), testing::ExitedWithCode(1),
              "no end to suite/work/stuck");
}

TEST(Summary, GivesTheGeometricMeanAndTheWorstRow) {
  Comparisons comparisons;
  for (const double rate : {8.0, 0.5}) {
    comparisons.push_back(
        {"suite/" + std::to_string(comparisons.size()),
         {{"rate", "", true}},
         {scoring("ours", Kind::ours, rate), scoring("slow", Kind::peer, 0.1),
          scoring("backs off", Kind::backed_off_peer, 1)},
         {{named("ours"), best_peer(), 0.4, "group", 2.5}}});
  }
  run_comparisons({}, comparisons);
  const Group group = summarise(comparisons).at(0);
  EXPECT_DOUBLE_EQ(group.mean(), 2);
  EXPECT_EQ(group.worst_row, "suite/1");
  EXPECT_EQ(group.met, 2);
  EXPECT_FALSE(group.is_met());
}

TEST(RunnerDeathTest, AFaultOfOursEndsTheRun) {
  Comparisons comparisons = comparison_of({faulty(Kind::ours)});
  EXPECT_EXIT(run_comparisons({}, comparisons), testing::ExitedWithCode(1),
              "an item arrived torn, in suite/work/faulty");
}

}  // namespace
}  // namespace acqrel::bench
