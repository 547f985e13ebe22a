// The record queues on real threads. Every byte of every record is checked.

#include <atomic>
#include <random>
#include <type_traits>

#include <gtest/gtest.h>

#include "tests/stress/traffic.h"
#include "tests/support/records.h"

namespace acqrel::test {
namespace {

template <typename Producer>
void send(Producer& out, std::uint64_t number, std::minstd_rand& random) {
  const std::size_t most = std::min<std::size_t>(out.max_record_size(), 200);
  const Bytes record = record_for(number, 8 + random() % (most - 7));
  if (random() % 2 == 0) return void(out.push(record));
  if (random() % 4 == 0)
    std::ranges::fill(out.reserve(most).value(),
                      std::byte{0xff});  // Abandoned.
  const auto room = out.reserve(most).value();
  std::ranges::fill(room, std::byte{0xff});
  std::ranges::copy(record, room.begin());
  out.commit(record.size());
}

template <typename Queue>
void run(std::size_t producers, std::size_t capacity, std::uint64_t records) {
  const Traffic traffic{
      .producers = std::is_same_v<Queue, MpscRecordQueue<>> ? producers : 1,
      .items = records};
  Queue queue(capacity);
  std::atomic<std::size_t> producing = traffic.producers;
  std::vector<std::uint64_t> received;
  in_parallel(traffic.producers + 1, [&](std::size_t id) {
    if (id == traffic.producers) {
      for (auto in = queue.consumer(); const auto record = in.peek();
           in.release()) {
        received.push_back(number_in(*record));
        EXPECT_LE(queue.size(), capacity);
      }
      return;
    }
    std::minstd_rand random(id + 1);
    auto out = queue.producer();
    for (std::uint64_t number = id; number < records;
         number += traffic.producers)
      send(out, number, random);
    if (--producing == 0) queue.close();
  });
  expect_all_in_order(traffic, {received});
}

template <typename Queue>
class RecordStress : public testing::Test {};
TYPED_TEST_SUITE(RecordStress, RecordQueues);

TYPED_TEST(RecordStress, ATinyRing) { run<TypeParam>(3, 64, 10'000); }
TYPED_TEST(RecordStress, ALargeRing) { run<TypeParam>(3, 1 << 16, 60'000); }
TYPED_TEST(RecordStress, SixteenProducers) { run<TypeParam>(16, 2048, 30'000); }

}  // namespace
}  // namespace acqrel::test
