// A bounded queue allocates once, and little more than its slots. An unbounded
// one holds little more than its items.

#include <array>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <random>

#include <gtest/gtest.h>
#include <malloc.h>

#include "acqrel/queue/channel.h"
#include "tests/support/queues.h"

namespace {

std::size_t allocated_bytes = 0;
std::size_t live_bytes = 0;
bool out_of_memory = false;

void* allocate(std::size_t bytes, std::size_t alignment) {
  if (out_of_memory) throw std::bad_alloc();
  allocated_bytes += bytes;
  void* const block =
      std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  live_bytes += malloc_usable_size(block);
  return block;
}

[[gnu::noinline]] void deallocate(void* block) {
  live_bytes -= malloc_usable_size(block);
  std::free(block);
}

}  // namespace

void* operator new(std::size_t bytes) {
  return allocate(bytes, alignof(std::max_align_t));
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* block) noexcept { deallocate(block); }
void operator delete(void* block, std::size_t) noexcept { deallocate(block); }
void operator delete(void* block, std::align_val_t) noexcept {
  deallocate(block);
}

namespace acqrel::test {
namespace {

template <typename K>
class FootprintTest : public testing::Test {};
TYPED_TEST_SUITE(FootprintTest, BoundedKinds);

TYPED_TEST(FootprintTest, AllocatesItsSlotsAndNothingLater) {
  using Item = std::array<std::uint64_t, 3>;
  constexpr std::size_t kStamp = std::is_same_v<TypeParam, LockFree> ? 32
                                 : std::is_same_v<TypeParam, Spsc>   ? 0
                                                                     : 8;
  allocated_bytes = 0;
  QueueOf<TypeParam, Item> queue(1024);
  const std::size_t at_construction = allocated_bytes;

  auto out = queue.producer();
  auto in = queue.consumer();
  for (int i = 0; i < 5000; ++i) {
    out.push(Item{});
    in.pop();
  }
  const auto slept = in.try_pop_for(std::chrono::milliseconds(1));
  queue.close();
  const std::size_t at_end = allocated_bytes;

  EXPECT_EQ(slept, Status::timeout);
  EXPECT_EQ(at_end, at_construction);
  EXPECT_GE(at_construction, 1024 * sizeof(Item));
  EXPECT_LE(at_construction + sizeof(queue) + sizeof(out) + sizeof(in),
            1024 * (sizeof(Item) + kStamp) + (kStamp == 32 ? 2400 : 2000));
}

TEST(UnboundedFootprint, FollowsTheLiveItems) {
  constexpr std::size_t kSegment = 67'000;
  const std::size_t before = live_bytes;
  {
    UnboundedQueue<std::uint64_t> queue;
    auto out = queue.producer();
    auto in = queue.consumer();
    [[maybe_unused]] const auto idle = queue.consumer();
    std::minstd_rand random(1);
    for (int round = 0; round < 12; ++round) {
      const std::size_t level = round % 3 == 2 ? 0 : random() % 60'000;
      std::size_t size = queue.size();
      for (; size < level; ++size) out.push(size);
      for (; size > level; --size) in.pop();
      // The two ends, the spare, and the one that the idle handle holds.
      EXPECT_LE(live_bytes - before, level * 16 * 102 / 100 + 4 * kSegment);
    }
  }
  EXPECT_EQ(live_bytes, before);
}

TEST(UnboundedFootprint, AChannelStartsSmallAndGrowsInAFewSteps) {
  allocated_bytes = 0;
  auto [texts, texts_in] = make_channel<UnboundedQueue<std::string>>();
  for (int i = 0; i < 4; ++i) texts.emplace();
  EXPECT_LT(allocated_bytes, 2000U);

  allocated_bytes = 0;
  const std::size_t between = live_bytes;
  auto [out, in] = make_channel<UnboundedQueue<std::uint64_t>>();
  for (std::uint64_t i = 0; i < 16; ++i) out.push(i);
  EXPECT_LT(allocated_bytes, 2000U);
  for (std::uint64_t i = 16; i < 2000; ++i) out.push(i);
  for (std::uint64_t i = 0; i < 2000; ++i) ASSERT_EQ(in.pop().value(), i);
  EXPECT_LT(live_bytes - between, 69'000U) << "a small segment was kept";
  allocated_bytes = 0;
  for (std::uint64_t i = 0; i < 4096; ++i) out.push(i);
  EXPECT_EQ(allocated_bytes, 0U);
}

TEST(UnboundedFootprint, AQueueThatKeepsUpNeverAllocates) {
  UnboundedQueue<int> queue(4);
  allocated_bytes = 0;
  for (int i = 0; i < 100'000; ++i) {  // More handles than a pin count holds.
    queue.producer().push(i);
    queue.consumer().pop();
  }
  EXPECT_EQ(allocated_bytes, 0U);
  const std::size_t one_segment = live_bytes;
  for (int i = 0; i < 5; ++i) queue.producer().push(i);
  const std::size_t two_segments = live_bytes;
  for (int i = 0; i < 9; ++i) {
    if (i >= 5) queue.producer().push(i);
    queue.consumer().pop();
  }
  EXPECT_GT(two_segments, one_segment);
  for (int i = 0; i < 5; ++i) queue.producer().push(i);
  EXPECT_EQ(live_bytes, two_segments) << "the first segment was not reused";
}

TEST(UnboundedFootprint, ABulkPushThatCannotGrowSaysHowFarItCame) {
  UnboundedQueue<int> queue(2);
  auto out = queue.producer();
  std::size_t pushed = 0;
  out_of_memory = true;
  try {
    out.push_many(std::array{1, 2, 3}, pushed);
  } catch (const std::bad_alloc&) {
    out_of_memory = false;
  }
  EXPECT_FALSE(std::exchange(out_of_memory, false));
  EXPECT_EQ(pushed, 2U);
}

TEST(UnboundedFootprint, FailedAllocationChangesNothing) {
  UnboundedQueue<std::unique_ptr<int>> queue(2);
  auto out = queue.producer();
  auto item = std::make_unique<int>(3);
  out.push(nullptr);
  out.push(nullptr);
  bool threw = false;
  out_of_memory = true;
  try {
    out.push(std::move(item));
  } catch (const std::bad_alloc&) {
    threw = true;
  }
  queue.consumer().pop();
  const bool reused_its_room = out.push(nullptr).has_value();
  out_of_memory = false;
  EXPECT_TRUE(threw && reused_its_room);
  ASSERT_NE(item, nullptr);  // NOLINT(bugprone-use-after-move)
  EXPECT_TRUE(out.push(std::move(item)));
  EXPECT_EQ(queue.size(), 3U);
}

}  // namespace
}  // namespace acqrel::test
