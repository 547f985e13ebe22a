#include "acqrel/queue/channel.h"

#include <memory>
#include <type_traits>
#include <utility>

#include <gtest/gtest.h>

#include "tests/support/structures.h"

namespace acqrel::test {
namespace {

static_assert(!std::is_copy_constructible_v<Sender<SpscQueue<int>>> &&
              !std::is_copy_assignable_v<Receiver<MpscQueue<int>>> &&
              std::is_copy_constructible_v<Sender<MpscRecordQueue<>>> &&
              std::is_copy_assignable_v<Receiver<UnboundedQueue<int>>>);

template <typename Q>
class Channel : public testing::Test {};
TYPED_TEST_SUITE(Channel, StructuresOn<arch::DefaultBackend>);

template <typename End>
void expect_only_the_last_to_close(End end, const auto& other) {
  if constexpr (std::is_copy_constructible_v<End>) {
    End copy(end);
    copy = end;
  }
  const End last = std::move(end);
  EXPECT_FALSE(other.is_closed());
}

TYPED_TEST(Channel, ClosesWhenTheLastSenderGoes) {
  auto [out, in] = make_channel<TypeParam>(64);
  EXPECT_EQ(send(out), Status{});
  expect_only_the_last_to_close(std::move(out), in);
  EXPECT_EQ(receive(in), Status{});
  EXPECT_EQ(receive(in), Status::closed);
  EXPECT_THROW(send(out), UsageError);  // NOLINT(bugprone-use-after-move)
}

TYPED_TEST(Channel, ClosesWhenTheLastReceiverGoes) {
  auto [out, in] = make_channel<TypeParam>(64);
  expect_only_the_last_to_close(std::move(in), out);
  EXPECT_EQ(send(out), Status::closed);
}

TYPED_TEST(Channel, AssignmentEndsTheOldQueue) {
  auto ends = make_channel<TypeParam>(64);
  send(ends.first);
  ends = make_channel<TypeParam>(64);
  EXPECT_EQ(ends.second.queue().size(), 0U);
  EXPECT_EQ(send(ends.first), Status{});
  EXPECT_EQ(receive(ends.second), Status{});
}

TEST(ChannelEnds, TheLastOneDestroysTheItems) {
  const auto item = std::make_shared<int>();
  {
    const auto in = [&] {
      auto ends = make_channel<BroadcastQueue<std::shared_ptr<int>>>(4, 2);
      ends.first.push(item);
      return std::move(ends.second);
    }();
    EXPECT_EQ(item.use_count(), 2);
  }
  EXPECT_EQ(item.use_count(), 1);
}

}  // namespace
}  // namespace acqrel::test
