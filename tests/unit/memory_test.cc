// Memory resources, and an unbounded queue's reserve.

#include "acqrel/queue/memory.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory_resource>
#include <new>
#include <random>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

class CountingMemory : public std::pmr::memory_resource {
 public:
  ~CountingMemory() override { EXPECT_TRUE(live_.empty()); }

  std::size_t allocations = 0;

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    void* const block =
        std::pmr::new_delete_resource()->allocate(bytes, alignment);
    ++allocations;
    live_[block] = {bytes, alignment};
    return block;
  }
  void do_deallocate(void* block, std::size_t bytes,
                     std::size_t alignment) override {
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

TEST(Reserve, RefusesWhatCannotFit) {
  CountingMemory memory;
  EXPECT_THROW(UnboundedQueue<int>(&memory).reserve(~std::size_t{0}),
               UsageError);
}

}  // namespace
}  // namespace acqrel::test
