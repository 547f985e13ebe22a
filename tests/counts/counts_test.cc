// Counts what an item costs each structure on 2 to 64 threads, and checks the
// table in docs/many-cores.md.

#include <array>
#include <cstdio>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "tests/counts/counting_backend.h"
#include "tests/support/structures.h"

namespace acqrel::counts {
namespace {

using Wait = Unpaced<SpinWait>;
using B = CountingBackend;
template <template <typename, typename, typename> typename Queue>
using Of = Queue<std::uint64_t, Wait, B>;

constexpr std::size_t kBatch = 256;

// Each reader loads once for each store.
struct Latest {
  struct End {
    Result<void> try_push(int item) const {
      return lock->store(static_cast<std::uint64_t>(item)), Result<void>();
    }
    Result<std::uint64_t> try_pop() const { return lock->try_load(); }
    Seqlock<std::uint64_t, FenceReader, B>* lock;
  };
  explicit Latest(std::size_t /*capacity*/) {}
  End producer() { return {&lock}; }
  End subscribe() { return {&lock}; }
  Seqlock<std::uint64_t, FenceReader, B> lock;
};

template <typename Queue>
std::unique_ptr<Queue> make(std::size_t writers, std::size_t readers) {
  if constexpr (requires(Queue queue) { queue.max_consumers(); }) {
    return std::make_unique<Queue>(4 * kBatch, readers);
  } else if constexpr (requires(Queue queue) { queue.max_producers(); }) {
    return std::make_unique<Queue>(4 * kBatch, writers);
  } else if constexpr (requires(Queue queue) { queue.max_record_size(); }) {
    return std::make_unique<Queue>(16 * 4 * kBatch);
  } else {
    return std::make_unique<Queue>(4 * kBatch);
  }
}

// In each round the producers push a batch while the consumers pop the last
// one. So all contend, and none finds the ring empty or full. The first lap is
// not counted.
template <typename Queue, bool Blocks>
Counts per_item(std::size_t writers, std::size_t readers) {
  constexpr bool kFansOut = requires(Queue queue) { queue.subscribe(); };
  constexpr int kUncounted = 5, kCounted = 4;
  Simulation simulation(1);
  const auto queue = make<Queue>(writers, readers);
  std::vector<decltype(queue->producer())> outs;
  std::vector<decltype(test::reader_of(*queue))> ins;
  while (outs.size() < writers) outs.push_back(queue->producer());
  while (ins.size() < readers) ins.push_back(test::reader_of(*queue));

  const auto call = [&](std::size_t id) {
    if constexpr (Blocks) {
      return id < writers ? test::send(outs[id])
                          : test::receive(ins[id - writers]);
    } else {
      return id < writers ? test::try_send(outs[id])
                          : test::try_receive(ins[id - writers]);
    }
  };
  for (int round = 0; round < kUncounted + kCounted; ++round) {
    if (round == kUncounted) simulation.counts = {};
    std::vector<std::size_t> calls(1 + readers);
    simulation.run(writers + (round == 0 ? 0 : readers), [&](std::size_t id) {
      const bool writes = id < writers;
      while (calls[writes ? 0 : kFansOut ? 1 + id - writers : 1]++ < kBatch) {
        while (call(id) != Status{}) ++simulation.counts.retries;
      }
    });
  }
  const Counts& all = simulation.counts;
  constexpr double kItems = kCounted * kBatch;
  return {all.updates / kItems, all.transfers / kItems, all.retries / kItems};
}

enum Sides { kOneToOne, kManyToOne, kOneToMany, kManyToMany };

// Compilers may order the steps within one expression differently.
void expect_close(double written, double counted) {
  EXPECT_NEAR(written, counted, 0.15 + counted / 10);
}

template <typename Queue, bool Blocks = false>
void check_row(const std::string& name, Sides sides) {
  SCOPED_TRACE(name);
  std::ifstream page("docs/many-cores.md");
  std::string row = "| `" + name + (Blocks ? "`, blocking |" : "` |");
  std::string line;
  while (std::getline(page, line) && !line.starts_with(row)) {
  }
  std::istringstream cells(line.substr(std::min(row.size(), line.size())));

  for (std::size_t threads = 2; threads <= 64; threads *= 2) {
    if (sides == kOneToOne && threads > 2) {
      row += " |";
      continue;
    }
    const std::size_t writers = sides == kManyToMany  ? threads / 2
                                : sides == kManyToOne ? threads - 1
                                                      : 1;
    const Counts counted = per_item<Queue, Blocks>(writers, threads - writers);
    std::array<char, 64> cell{};
    std::snprintf(cell.data(), cell.size(), " %.1f, %.1f, %.1f |",
                  counted.updates, counted.transfers, counted.retries);
    row += cell.data();

    Counts written{-1, -1, -1};
    char mark = 0;
    cells >> written.updates >> mark >> written.transfers >> mark >>
        written.retries >> mark;
    expect_close(written.updates, counted.updates);
    expect_close(written.transfers, counted.transfers);
    expect_close(written.retries, counted.retries);
  }
  std::puts(row.c_str());
}

TEST(Counted, TheManualHoldsTheCounts) {
  check_row<Of<SpscQueue>>("SpscQueue", kOneToOne);
  check_row<Of<LowLatencyQueue>>("LowLatencyQueue", kOneToOne);
  check_row<ByteStream<Wait, B>>("ByteStream", kOneToOne);
  check_row<SpscRecordQueue<Wait, B>>("SpscRecordQueue", kOneToOne);
  check_row<Of<FanInQueue>>("FanInQueue", kManyToOne);
  check_row<FanInQueue<std::uint64_t, SleepWait, B>, true>("FanInQueue",
                                                           kManyToOne);
  check_row<Of<MpscQueue>>("MpscQueue", kManyToOne);
  check_row<MpscQueue<std::uint64_t, SleepWait, B>, true>("MpscQueue",
                                                          kManyToOne);
  check_row<MpscRecordQueue<Wait, B>>("MpscRecordQueue", kManyToOne);
  check_row<Of<SpmcQueue>>("SpmcQueue", kOneToMany);
  check_row<Of<MpmcQueue>>("MpmcQueue", kManyToMany);
  check_row<MpmcQueue<std::uint64_t, SleepWait, B>, true>("MpmcQueue",
                                                          kManyToMany);
  check_row<Of<UnboundedQueue>>("UnboundedQueue", kManyToMany);
  check_row<Of<LockFreeQueue>>("LockFreeQueue", kManyToMany);
  check_row<Of<LockFreeStack>>("LockFreeStack", kManyToMany);
  check_row<Of<BroadcastQueue>>("BroadcastQueue", kOneToMany);
  check_row<Of<LossyBroadcastQueue>>("LossyBroadcastQueue", kOneToMany);
  check_row<Of<MultiBroadcastQueue>>("MultiBroadcastQueue", kManyToMany);
  check_row<Latest>("Seqlock", kOneToMany);
}

TEST(Counted, AProgramWithKnownCounts) {
  Simulation simulation(1);
  struct alignas(arch::kPadding) Line {
    arch::Atomic<int, B> word;
  };
  std::array<Line, 3> lines;
  simulation.run(2, [&](std::size_t id) {
    for (int i = 0; i < 10; ++i) lines[id].word.fetch_add(1, arch::relaxed);
    int expected = 0;
    lines[2].word.compare_exchange_strong(expected, 1, arch::relaxed,
                                          arch::relaxed);
  });
  EXPECT_EQ(simulation.counts.updates, 22);
  EXPECT_EQ(simulation.counts.transfers, 1);
  EXPECT_EQ(simulation.counts.retries, 1);
}

}  // namespace
}  // namespace acqrel::counts
