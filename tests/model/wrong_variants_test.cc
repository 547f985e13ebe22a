// Shortcuts that look right, and that the checker must go on rejecting.

#include <fstream>
#include <sstream>

#include <gtest/gtest.h>

#include "tests/model/scenarios/collected.h"
#include "tests/model/scenarios/seqlock.h"
#include "tests/model/sites.h"

namespace acqrel::model {
namespace {

// The collector only passes numbers on, but the producer's write must come
// after the subscriber's read, and the collector is the only link between them.
TEST(WrongVariants, ACollectorThatReadsHeadsRelaxedLetsASlotBeOverwritten) {
  const std::string file = "queue/internal/broadcast/subscriptions.h";
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  experiment.sites = sites_in(file, text.str());
  EXPECT_EQ(check(collected, preemptions(2)).failure, "");
  for (const Site& site : experiment.sites) {
    if (site.call == "head.load") experiment.weakened = &site;
  }
  EXPECT_EQ(check(collected, preemptions(2)).failure, "DATA RACE");
  experiment = {};
}

// The two wrong readers of Boehm's paper.

struct NoFenceReader {
  static bool read(const auto& cell, auto& snapshot) {
    const std::uint64_t before = cell.sequence.load(arch::seq_cst);
    cell.words.read(snapshot);
    return before % 2 == 0 && cell.sequence.load(arch::seq_cst) == before;
  }
};

TEST(WrongVariants, ASeqlockReaderWithNoFenceKeepsATornValue) {
  const Verdict verdict = check(read_during_stores<NoFenceReader>, kExhaustive);
  EXPECT_NE(verdict.interleaving.find("expect() failed"), std::string::npos);
}

TEST(WrongVariants, ASeqlockOverPlainDataRaces) {
  const auto scenario = [] {
    arch::Atomic<int, Backend> sequence;
    int data = 0;
    in_parallel({[&] {
                   sequence.fetch_add(1, arch::seq_cst);
                   will_write(&data, sizeof(data));
                   sequence.store(2, arch::seq_cst);
                 },
                 [&] {
                   if (sequence.load(arch::seq_cst) % 2 == 0)
                     will_read(&data, sizeof(data));
                   sequence.load(arch::seq_cst);
                 }});
  };
  EXPECT_EQ(check(scenario, kExhaustive).failure, "DATA RACE");
}

}  // namespace
}  // namespace acqrel::model
