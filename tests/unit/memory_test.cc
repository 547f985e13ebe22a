// Memory resources, and an unbounded queue's reserve.

#include "acqrel/queue/memory.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <memory_resource>
#include <new>
#include <random>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "tests/support/hooks.h"
#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

class CountingMemory : public std::pmr::memory_resource {
 public:
  ~CountingMemory() override { EXPECT_TRUE(live_.empty()); }

  std::size_t live() const { return live_.size(); }

  std::size_t allocations = 0;
  std::size_t frees = 0;
  std::size_t bytes_left = ~std::size_t{0};

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    if (bytes > bytes_left) throw std::bad_alloc();
    bytes_left -= bytes;
    void* const block =
        std::pmr::new_delete_resource()->allocate(bytes, alignment);
    ++allocations;
    live_[block] = {bytes, alignment};
    return block;
  }
  void do_deallocate(void* block, std::size_t bytes,
                     std::size_t alignment) override {
    ++frees;
    EXPECT_EQ(live_.extract(block).mapped(), std::pair(bytes, alignment));
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
  }
  bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }

  std::map<void*, std::pair<std::size_t, std::size_t>> live_;
};

template <typename Q>
class Memory : public testing::Test {};
TYPED_TEST_SUITE(Memory, StructuresOn<arch::DefaultBackend>);

TYPED_TEST(Memory, ComesFromTheResourceAndGoesBack) {
  CountingMemory memory;
  for (auto* resource :
       {static_cast<std::pmr::memory_resource*>(&memory), resident_memory()}) {
    auto [out, in] = make_channel<TypeParam>(64, resource);
    fill(out);
    EXPECT_NE(receive(in), Status::closed);
  }
  EXPECT_GT(memory.allocations, 0U);
  EXPECT_THROW(TypeParam(64, nullptr), UsageError);
  EXPECT_THROW(TypeParam(64, std::pmr::null_memory_resource()), std::bad_alloc);
}

TEST(ResidentMemory, HonoursEachAlignment) {
  for (const std::size_t bytes : {0U, 1U, 5000U, 3U << 20}) {
    for (const std::size_t alignment : {1U, 128U, 1U << 16, 1U << 22}) {
      auto* const block =
          static_cast<char*>(resident_memory()->allocate(bytes, alignment));
      EXPECT_EQ(reinterpret_cast<std::uintptr_t>(block) % alignment, 0U);
      std::fill_n(block, bytes, 'x');
      resident_memory()->deallocate(block, bytes, alignment);
    }
  }
}

TEST(Reserve, NothingIsAllocatedWhileTheItemsFit) {
  std::mt19937 random(5);
  for (const std::size_t room : {1U, 4U, 5U, 31U}) {
    CountingMemory memory;
    UnboundedQueue<int> queue(4, &memory);
    queue.reserve(room);
    const std::size_t allocations = memory.allocations;
    queue.reserve(room);
    auto out = queue.producer();
    auto in = queue.consumer();
    int pushed = 0;
    int popped = 0;
    for (int step = 0; step < 2000; ++step) {
      for (auto count = random() % (room - queue.size() + 1); count != 0;
           --count)
        ASSERT_TRUE(step % 2 == 0 ? out.push(pushed++)
                                  : out.try_push_no_alloc(pushed++));
      for (auto count = random() % (queue.size() + 1); count != 0; --count)
        ASSERT_EQ(in.pop().value(), popped++);
    }
    while (out.try_push_no_alloc(pushed)) ++pushed;
    EXPECT_EQ(out.try_push_no_alloc(0), Status::full);
    EXPECT_EQ(memory.allocations, allocations);
    out.push(pushed++);
    out.close();
    EXPECT_EQ(out.try_push_no_alloc(0), Status::closed);
    for (const int item : in) ASSERT_EQ(item, popped++);
    EXPECT_EQ(popped, pushed);
  }
}

// Pops one item, and runs `meanwhile` while its slot is still in use.
void stall_in_consume(UnboundedQueue<int>& queue, const auto& meanwhile) {
  (void)queue.consumer().try_consume([&](int) { meanwhile(); });
}

TEST(Reserve, HoldsWhateverOtherHandlesDo) {
  using Queue = UnboundedQueue<int>;
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    CountingMemory memory;
    Queue queue(4, &memory);
    std::vector<Queue::Producer> outs;
    std::vector<Queue::Consumer> ins;
    outs.push_back(queue.producer());
    ins.push_back(queue.consumer());
    std::size_t room = 1 + random() % 20;
    queue.reserve(room);
    const auto real_time_burst = [&] {
      const std::size_t calls = memory.allocations + memory.frees;
      auto& out = outs[random() % outs.size()];
      while (queue.size() < room) ASSERT_TRUE(out.try_push_no_alloc(0));
      auto& in = ins[random() % ins.size()];
      for (auto count = 1 + random() % queue.size(); count != 0; --count)
        ASSERT_TRUE(in.try_pop());
      ASSERT_EQ(memory.allocations + memory.frees, calls);
    };
    for (int step = 0; step < 300 && !HasFailure(); ++step) {
      const auto choice = random() % 16;
      if (choice < 2) outs.push_back(queue.producer());
      if (choice == 2) ins.push_back(queue.consumer());
      if (choice == 3 && outs.size() > 1) outs.erase(outs.begin());
      if (choice == 4) queue.reserve(room += random() % 3);
      if (choice == 5) outs.back().push_many(std::vector<int>(random() % 400));
      if (choice == 6) stall_in_consume(queue, real_time_burst);
      real_time_burst();
    }
  }
}

TEST(Reserve, HoldsWhileConsumersStandStillAtAnyStep) {
  using Queue = UnboundedQueue<int, SleepWait, HookedBackend>;
  for (int step = 0; step < 40; ++step) {
    Queue queue(8);
    auto out = queue.producer();
    auto in = queue.consumer();
    std::vector<Queue::Consumer> stalled;
    while (stalled.size() < 12) stalled.push_back(queue.consumer());
    queue.reserve(32);
    const auto refill = [&] {
      while (in.try_pop()) {
      }
      for (int item = 0; item < 24; ++item)
        ASSERT_TRUE(out.try_push_no_alloc(item)) << "at step " << step;
    };
    const std::function<void(std::size_t)> stall_from = [&](std::size_t id) {
      refill();
      if (id == stalled.size() || HasFailure()) return;
      (void)stalled[id].try_pop();
      interrupt_at(
          step, [&] { (void)stalled[id].try_consume_all([](int) {}); },
          [&] {
            refill();
            stall_from(id + 1);
          });
    };
    stall_from(0);
  }
}

TEST(Reserve, HandlesThatComeAndGoShareTheirSegments) {
  CountingMemory memory;
  UnboundedQueue<int> queue(4, &memory);
  queue.reserve(8);
  const std::size_t allocations = memory.allocations;
  for (int i = 0; i < 100; ++i) queue.producer().push(i);
  const std::size_t grown = memory.allocations;
  while (queue.consumer().try_pop()) {
  }
  for (int i = 0; i < 100; ++i) queue.producer().push(i);
  EXPECT_EQ(memory.allocations, grown) << "spare segments were not reused";
  while (queue.consumer().try_pop()) {
  }
  queue.reserve(8);
  EXPECT_LE(memory.live(), allocations + 1);
}

TEST(Reserve, AFailedAllocationBindsNoLaterHandle) {
  CountingMemory memory;
  UnboundedQueue<int> queue(4, &memory);
  queue.reserve(8);
  memory.bytes_left = 0;
  EXPECT_THROW(queue.reserve(800), std::bad_alloc);
  auto out = queue.producer();
  auto in = queue.consumer();
  EXPECT_THROW((void)queue.producer(), std::bad_alloc);
  EXPECT_TRUE(out.try_push_no_alloc(1));
  EXPECT_EQ(in.pop().value(), 1);
}

TEST(Reserve, ARequestThatFailsKeepsNothing) {
  for (std::size_t bytes = 0; bytes < 20'000; bytes += 300) {
    CountingMemory memory;
    UnboundedQueue<int> queue(4, &memory);
    const std::size_t live = memory.live();
    memory.bytes_left = bytes;
    EXPECT_THROW(queue.reserve(800), std::bad_alloc);
    EXPECT_EQ(memory.live(), live);
  }
}

// Granting it bit by bit, or on credit, would bring the host down.
TEST(AbsurdRequest, FailsAtOnce) {
  if constexpr (sizeof(void*) == 8) {
    constexpr auto kItems = static_cast<std::size_t>(std::uint64_t{1} << 42);
    EXPECT_THROW(UnboundedQueue<int>().reserve(kItems), std::bad_alloc);
    EXPECT_THROW(UnboundedQueue<int>(resident_memory()).reserve(kItems),
                 std::bad_alloc);
    EXPECT_THROW(MpmcQueue<int>{kItems}, std::bad_alloc);
    EXPECT_THROW(SpscQueue<int>(kItems, resident_memory()), std::bad_alloc);
    EXPECT_TRUE(arch::internal::exceeds_host_memory(kItems * 16));
  }
  EXPECT_FALSE(arch::internal::exceeds_host_memory(1 << 27));
}

TEST(UnboundedMemory, APopUnderNapWaitFreesNothing) {
  CountingMemory memory;
  UnboundedQueue<int, NapWait> queue(4, &memory);
  queue.producer().push_many(std::vector<int>(100));
  auto in = queue.consumer();
  while (in.try_pop()) {
  }
  EXPECT_EQ(memory.frees, 0U);
  queue.reserve(0);
  EXPECT_EQ(memory.live(), 2U);
}

TEST(UnboundedMemory, APushThatMayNotAllocateFreesNothing) {
  CountingMemory memory;
  UnboundedQueue<int> queue(4, &memory);
  auto idle = queue.producer();
  queue.producer().push_many(std::vector<int>(100));
  while (queue.consumer().try_pop()) {
  }
  const std::size_t frees = memory.frees;
  EXPECT_TRUE(idle.try_push_no_alloc(1));
  EXPECT_EQ(memory.frees, frees);
}

TEST(UnboundedMemory, NoPopFreesAfterTheFirstPushThatMayNotAllocate) {
  CountingMemory memory;
  UnboundedQueue<int> queue(&memory);
  ASSERT_TRUE(queue.producer().try_push_no_alloc(1));
  queue.producer().push_many(std::vector<int>(100));
  queue.consumer().try_consume_all([](int) {});
  EXPECT_EQ(memory.frees, 0U);
}

TEST(Reserve, HoldsOnAQueueThatIsStillSmall) {
  CountingMemory memory;
  UnboundedQueue<int> queue(&memory);
  auto out = queue.producer();
  auto in = queue.consumer();
  out.push_many(std::vector<int>(100));
  queue.reserve(5000);
  const std::size_t calls = memory.allocations + memory.frees;
  for (int round = 0; round < 5; ++round) {
    while (queue.size() < 5000) ASSERT_TRUE(out.try_push_no_alloc(0));
    in.try_consume_all([](int) {});
  }
  EXPECT_EQ(memory.allocations + memory.frees, calls);
}

TEST(Reserve, RefusesWhatCannotFit) {
  CountingMemory memory;
  EXPECT_THROW(UnboundedQueue<int>(&memory).reserve(~std::size_t{0}),
               UsageError);
}

}  // namespace
}  // namespace acqrel::test
