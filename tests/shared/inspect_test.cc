// Runs tools/inspect on live segments.

#include <array>
#include <cstdio>
#include <string>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/shared.h"
#include "tests/support/processes.h"

namespace acqrel::test {
namespace {

std::string inspect(const Name& name, int status = 0) {
  const Name output;
  EXPECT_EQ(Child([&] {
              if (std::freopen(output.path().c_str(), "w", stdout) == nullptr)
                return;
              dup2(STDOUT_FILENO, STDERR_FILENO);
              execl("tools/inspect", "inspect", name.c_str(), nullptr);
            }).wait(),
            status);
  return output.read();
}

TEST(Inspect, ShowsWhoIsThereAndChangesNothing) {
  const Name name;
  const auto queue = Shared<BroadcastQueue<double>>::create(name, 8, 3);
  auto fast = queue->subscribe();
  const auto slow = queue->subscribe();
  Child producer([&] {
    auto out = queue->producer();
    out->push_many(std::array{1.0, 2.0, 3.0});
    die();
  });
  const std::string dead = std::to_string(producer.id());
  const std::string own = std::to_string(getpid());
  producer.wait();
  fast->pop();
  const std::string before = name.read();
  EXPECT_EQ(inspect(name),
            "kind:      BroadcastQueue with element size 8 and alignment 8\n"
            "format:    1\ncapacity:  8\nfill:      3\nclosed:    no\n"
            "producer:  process " +
                dead +
                ", dead\n"
                "consumer:  process " +
                own +
                ", alive, lag 2\n"
                "consumer:  process " +
                own + ", alive, lag 3\n");
  EXPECT_EQ(name.read(), before);
}

TEST(Inspect, FindsTheTailOfALowLatencyQueueAmongItsStamps) {
  const auto fill_after_laps = []<typename T>(T item) {
    const Name name;
    const auto queue = Shared<LowLatencyQueue<T>>::create(name, 32).value();
    for (int i = 0; i < 100; ++i) {
      queue.producer()->push(item);
      if (i >= 19) queue.consumer()->pop();
    }
    EXPECT_NE(inspect(name).find("fill:      19\n"), std::string::npos);
  };
  fill_after_laps(~std::uint64_t{0} / 4);
  fill_after_laps(std::array<char, 100>{});
}

TEST(Inspect, CountsTheItemsOfAllLanes) {
  const Name name;
  const auto queue =
      Shared<FanInQueue<std::array<char, 100>>>::create(name, 4, 3);
  auto first = queue->producer();
  first->push({});
  queue->producer()->push({});
  EXPECT_NE(inspect(name).find("fill:      2\n"), std::string::npos);
}

TEST(Inspect, LeavesAHoleOutOfTheFill) {
  using Item = std::array<char, 100>;
  struct Throws {
    // NOLINTNEXTLINE(google-explicit-constructor)
    operator Item() const { throw *this; }
  };
  const Name name;
  auto out = Shared<MpscQueue<Item>>::create(name, 4)->producer().value();
  out.push({});
  EXPECT_THROW(out.push(Throws{}), Throws);
  out.push({});
  EXPECT_NE(inspect(name).find("fill:      2\n"), std::string::npos);
}

TEST(Inspect, ReadsAnyElementAndNamesWhatItCannotRead) {
  const Name name;
  EXPECT_NE(inspect(name, 1).find("No such file"), std::string::npos);
  Shared<MpscQueue<std::array<char, 100>>>::create(name, 4)->producer()->push(
      {});
  EXPECT_NE(inspect(name).find("fill:      1\n"), std::string::npos);
  name.write("something else");
  EXPECT_NE(inspect(name, 1).find("foreign"), std::string::npos);
}

}  // namespace
}  // namespace acqrel::test
