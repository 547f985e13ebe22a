#include "bench/harness/job_table.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "bench/harness/missing_peers.h"

namespace acqrel::bench {
namespace {

// Ours has 100 in each round, on two busy CPUs.
JobLine line_beside(bool is_rate, const std::vector<Sample>& peer) {
  const Comparison job{
      .name = "jobs/job",
      .metrics = {{"figure", "", is_rate, true, "ns"}},
      .candidates =
          {{"SpscQueue", Kind::ours, {}, {{100}, {100}, {100}}, {2, 2, 2}},
           {"middling", Kind::peer, {}, {{99}, {99}, {99}}},
           {"mpmc AtomicQueue2 try, back-off",
            Kind::backed_off_peer,
            {},
            peer}},
      .job = "Job"};
  return job_lines({job}, 2).at(0);
}

TEST(JobTable, ARateIsHeldAgainstTheBestVariant) {
  const JobLine line = line_beside(true, {{400}, {400}, {400}});
  EXPECT_EQ(line.ours.cpu_ns, 20);
  EXPECT_EQ(line.peer.value().name, "atomic_queue");
  EXPECT_EQ(line.ratio, 0.25);
  EXPECT_EQ(line.verdict, "behind");
}

TEST(JobTable, ALongerTimeIsALossToo) {
  const JobLine line = line_beside(false, {{50}, {50}, {50}});
  EXPECT_EQ(line.ours.cpu_ns, 200);
  EXPECT_EQ(line.peer.value().value, 50);
  EXPECT_EQ(line.ratio, 0.5);
  EXPECT_EQ(line.verdict, "behind");
}

TEST(JobTable, RoundsThatDisagreeAreLevel) {
  EXPECT_EQ(line_beside(true, {{50}, {101}, {200}}).verdict, "level");
  EXPECT_EQ(line_beside(true, {{50}, {50}, {50}}).verdict, "ahead");
}

TEST(MissingPeers, OnlyTheStrongOnesAreCalledSo) {
  const Comparison job{.name = "jobs/job",
                       .metrics = {},
                       .missing = {"libdpdk-dev", "libxenium-dev"}};
  testing::internal::CaptureStdout();
  print_missing_peers({job});
  EXPECT_EQ(testing::internal::GetCapturedStdout(),
            "SKIPPED the peers from libdpdk-dev: not installed.\n"
            "MISSING xenium (libxenium-dev), a strong peer, so the ratios may "
            "flatter us.\n");
}

}  // namespace
}  // namespace acqrel::bench
