// What is LowLatencyQueue's own: items that share cache lines with stamps.

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <random>

#include <gtest/gtest.h>

#include "acqrel/queue/low_latency_queue.h"

namespace acqrel {
namespace {

template <std::size_t Size, std::size_t Alignment = 1>
struct alignas(Alignment) Blob {
  bool operator==(const Blob&) const = default;

  std::array<std::uint8_t, Size> bytes;
};

template <typename T>
class LinesOf : public testing::Test {};
using Blobs = testing::Types<Blob<1>, Blob<9>, Blob<16, 16>, Blob<56>, Blob<57>,
                             Blob<256, 256>>;
TYPED_TEST_SUITE(LinesOf, Blobs);

TYPED_TEST(LinesOf, SlotsAreLentOneAtATimeAndMatchADeque) {
  std::mt19937 random(1);
  for (const std::size_t capacity : {1U, 4U, 128U}) {
    LowLatencyQueue<TypeParam> queue(capacity);
    std::deque<TypeParam> model;
    for (int step = 0; step < 400; ++step) {
      auto out = queue.producer();
      for (std::size_t left = random() % (capacity + 2); left != 0; --left) {
        const auto slots = out.try_reserve(3);
        ASSERT_EQ(slots == Status::full, model.size() == capacity);
        if (!slots) break;
        ASSERT_EQ(slots->size(), 1U);
        ASSERT_EQ(std::uintptr_t(slots->data()) % alignof(TypeParam), 0U);
        slots->front().bytes.fill(static_cast<std::uint8_t>(random()));
        const std::size_t count = random() % 8 == 0 ? 0 : 1;
        if (count != 0) model.push_back(slots->front());
        ASSERT_TRUE(out.commit(count));
      }
      ASSERT_EQ(queue.size(), model.size());
      auto in = queue.consumer();
      for (std::size_t left = random() % (capacity + 2); left != 0; --left) {
        const auto items = in.try_peek();
        ASSERT_EQ(items == Status::empty, model.empty());
        if (!items) break;
        ASSERT_EQ(items->size(), 1U);
        ASSERT_EQ(items->front(), model.front());
        model.pop_front();
        in.release(1);
      }
    }
  }
}

// Each word of each item is the stamp that the reader will wait for, a lap on.
TEST(LowLatencyQueueTest, AnOldItemIsNeverTakenForAStamp) {
  using Words = std::array<std::uint64_t, 16>;
  LowLatencyQueue<Words> queue(4);
  auto out = queue.producer();
  auto in = queue.consumer();
  for (std::uint64_t position = 0; position < 64; ++position) {
    ASSERT_EQ(in.try_pop(), Status::empty);
    Words item;
    item.fill(position + 1 + queue.capacity());
    out.push(item);
    ASSERT_EQ(queue.size(), 1U);
    ASSERT_EQ(in.try_pop().value(), item);
  }
}

}  // namespace
}  // namespace acqrel
