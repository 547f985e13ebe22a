// A bounded queue allocates once, and little more than its slots.

#include <array>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <new>

#include <gtest/gtest.h>

#include "tests/support/queues.h"

namespace {

std::size_t allocated_bytes = 0;

void* allocate(std::size_t bytes, std::size_t alignment) {
  allocated_bytes += bytes;
  return std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
}

}  // namespace

void* operator new(std::size_t bytes) {
  return allocate(bytes, alignof(std::max_align_t));
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t) noexcept {
  std::free(block);
}

namespace acqrel::test {
namespace {

template <typename K>
class FootprintTest : public testing::Test {};
TYPED_TEST_SUITE(FootprintTest, BoundedKinds);

TYPED_TEST(FootprintTest, AllocatesItsSlotsAndNothingLater) {
  using Item = std::array<std::uint64_t, 3>;
  constexpr std::size_t kStamp =
      TypeParam::kManyProducers || TypeParam::kManyConsumers ? 8 : 0;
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
            1024 * (sizeof(Item) + kStamp) + 2000);
}

}  // namespace
}  // namespace acqrel::test
