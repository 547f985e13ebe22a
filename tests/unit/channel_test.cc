#include "acqrel/queue/channel.h"

#include <array>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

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

template <typename End>
void expect_moved_from_to_refuse(End& end, auto use) {
  End other = std::move(end);
  // NOLINTBEGIN(bugprone-use-after-move)
  EXPECT_THROW(use(end), UsageError);
  EXPECT_THROW(end.close(), UsageError);
  EXPECT_THROW((void)end.is_closed(), UsageError);
  EXPECT_THROW((void)end.queue(), UsageError);
  if constexpr (std::is_copy_constructible_v<End>) {
    EXPECT_THROW(other = end, UsageError);
    other = End(other);
  }
  // NOLINTEND(bugprone-use-after-move)
  end = std::move(other);
}

TYPED_TEST(Channel, AMovedFromEndRefusesUntilItIsAssigned) {
  auto [out, in] = make_channel<TypeParam>(64);
  EXPECT_EQ(send(out), Status{});
  EXPECT_EQ(receive(in), Status{});
  expect_moved_from_to_refuse(out, [](auto& end) { try_send(end); });
  expect_moved_from_to_refuse(in, [](auto& end) { try_receive(end); });
  EXPECT_EQ(send(out), Status{});
  EXPECT_EQ(receive(in), Status{});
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

// Each copy counts in the use_count() of what it holds, and calls `on_copy`.
struct Letter {
  explicit Letter(std::shared_ptr<void> contents,
                  std::function<void()>* hook = nullptr)
      : held(std::move(contents)), on_copy(hook) {}
  Letter(const Letter& other) : held(other.held), on_copy(other.on_copy) {
    if (on_copy != nullptr) (*on_copy)();
  }

  std::shared_ptr<void> held;
  std::function<void()>* on_copy;
};

template <typename Q>
class LastReceiver : public testing::Test {
 protected:
  LastReceiver() : LastReceiver(make_channel<Q>(8)) {}
  explicit LastReceiver(std::pair<Sender<Q>, Receiver<Q>> ends)
      : out_(std::move(ends.first)), in_(std::move(ends.second)) {}

  auto letters() const { return token_.use_count() - 1; }

  std::shared_ptr<int> token_ = std::make_shared<int>();
  Sender<Q> out_;
  std::optional<Receiver<Q>> in_;
};
using LetterQueues = testing::Types<
    SpscQueue<Letter>, SpscQueue<Letter, NapWait>, MpscQueue<Letter>,
    SpmcQueue<Letter>, MpmcQueue<Letter>, UnboundedQueue<Letter>,
    LockFreeQueue<Letter>, LockFreeStack<Letter>, Broadcast<Letter>,
    MultiBroadcast<Letter>, LowLatencyQueue<Letter>, SixteenLanes<Letter>>;
TYPED_TEST_SUITE(LastReceiver, LetterQueues);

TYPED_TEST(LastReceiver, DestroysTheItemsEvenIfOneHoldsASender) {
  for (int i = 0; i < 11; ++i) {
    this->out_.emplace(this->token_);
    if (i < 6) this->in_->pop();
  }
  std::weak_ptr<void> sender;
  if constexpr (std::is_copy_constructible_v<Receiver<TypeParam>>) {
    this->in_ = Receiver<TypeParam>(*this->in_);
    EXPECT_GE(this->letters(), 5);
  }
  {
    auto out = std::make_shared<Sender<TypeParam>>(std::move(this->out_));
    ASSERT_TRUE(out->emplace(out));
    sender = out;
  }
  EXPECT_THROW(this->out_.emplace(nullptr), UsageError);
  this->in_.reset();
  EXPECT_EQ(this->letters(), 0);
  EXPECT_TRUE(sender.expired());
}

TYPED_TEST(LastReceiver, APushUnderWayLeavesNothingEvenIfItThrows) {
  for (const bool throws : {false, true}) {
    auto ends = make_channel<TypeParam>(8);
    std::optional in = std::move(ends.second);
    int copies = 0;
    std::function<void()> on_copy;
    {
      const std::array items{Letter(this->token_, &on_copy),
                             Letter(this->token_, &on_copy)};
      on_copy = [&] {
        in.reset();
        if (++copies == 2 && throws) throw copies;
      };
      ends.first.emplace(this->token_);
      try {
        ends.first.push_many(items);
      } catch (int) {
        EXPECT_TRUE(throws);
      }
    }
    EXPECT_EQ(this->letters(), 0);
    EXPECT_EQ(ends.first.emplace(this->token_), Status::closed);
  }
}

TYPED_TEST(LastReceiver, APushThroughTheBaseClassDestroysNothingTwice) {
  {
    auto out = std::move(this->out_);
    typename TypeParam::Producer& base = out;
    for (int i = 0; i < 9; ++i) {
      base.emplace(this->token_);
      this->in_->pop();
    }
    std::function<void()> on_copy = [&] { this->in_.reset(); };
    const Letter last(this->token_, &on_copy);
    base.push(last);
  }
  EXPECT_EQ(this->letters(), 0);
}

TYPED_TEST(LastReceiver, SendersOnOtherThreadsLeaveNothing) {
  for (int round = 0; round < 20; ++round) {
    auto ends = make_channel<TypeParam>(8);
    std::vector<Sender<TypeParam>> outs;
    if constexpr (std::is_copy_constructible_v<Sender<TypeParam>>)
      outs.push_back(ends.first);
    outs.push_back(std::move(ends.first));
    {
      std::vector<std::jthread> threads;
      threads.reserve(outs.size());
      auto in = std::move(ends.second);
      for (auto& out : outs) {
        threads.emplace_back([&] {
          while (out.emplace(this->token_)) {
          }
        });
      }
      for (int i = 0; i < round; ++i) in.pop();
    }
    ASSERT_EQ(this->letters(), 0);
  }
}

TEST(LastReceiverOfOneQueue, EveryKindOfPushDisposesOfItsItem) {
  using Out = Sender<UnboundedQueue<Letter>>;
  using Items = const std::array<Letter, 1>&;
  static constexpr std::chrono::seconds kLimit{1};
  static const auto kTime = std::chrono::steady_clock::now();
  static const std::stop_token kStop;
  static std::size_t pushed = 0;
  const std::vector<bool (*)(Out&, Items)> pushes{
      [](Out& out, Items all) { return !!out.push(all[0]); },
      [](Out& out, Items all) { return !!out.push(all[0], kStop); },
      [](Out& out, Items all) { return !!out.emplace(kStop, all[0]); },
      [](Out& out, Items all) { return !!out.try_emplace(all[0]); },
      [](Out& out, Items all) { return !!out.try_push(all[0]); },
      [](Out& out, Items all) { return !!out.push_many(all, {}); },
      [](Out& out, Items all) { return !!out.try_push_no_alloc(all[0]); },
      [](Out& out, Items all) { return !!out.try_push_for(all[0], kLimit); },
      [](Out& out, Items all) { return !!out.try_push_until(all[0], kTime); },
      [](Out& out, Items all) { return !!out.push_many(all, kStop, pushed); },
      [](Out& out, Items all) { return !!out.try_push_many(all, pushed); },
      [](Out& out, Items all) { return !!out.try_push_many_for(all, kLimit); },
      [](Out& out, Items all) { return !!out.try_push_many_until(all, kTime); },
  };
  for (const auto push : pushes) {
    auto ends = make_channel<UnboundedQueue<Letter>>(4);
    std::optional in = std::move(ends.second);
    std::function<void()> on_copy = [&] { in.reset(); };
    const std::array items{Letter(std::make_shared<int>(), &on_copy)};
    EXPECT_TRUE(push(ends.first, items));
    EXPECT_EQ(items[0].held.use_count(), 1);
  }
}

template <typename Queue>
void read_through_a_plain_handle(auto... shape) {
  auto [out, in] = make_channel<Queue>(shape...);
  const auto item = std::make_shared<int>();
  out.push(item);
  using Plain = decltype(reader_of(std::declval<Queue&>()));
  auto plain = [](Receiver<Queue> whole) -> Plain {
    return {std::move(whole)};
  }(std::move(in));
  EXPECT_EQ(item.use_count(), 2);
  EXPECT_EQ(plain.pop().value(), item);
}

TEST(LastReceiverOfOneQueue, LeavesTheItemsToAHandleThatItWasMovedInto) {
  read_through_a_plain_handle<SpscQueue<std::shared_ptr<int>>>(4U);
  read_through_a_plain_handle<BroadcastQueue<std::shared_ptr<int>>>(4U, 2U);
}

TEST(LastReceiverOfOneQueue, ClosesAChannelWhoseSenderWasQueued) {
  using Reply = SpscQueue<int>;
  auto requests = make_channel<MpscQueue<Sender<Reply>>>(4);
  auto [reply_out, reply_in] = make_channel<Reply>(1);
  requests.first.push(std::move(reply_out));
  requests.second = make_channel<MpscQueue<Sender<Reply>>>(4).second;
  EXPECT_EQ(reply_in.try_pop(), Status::closed);
}

}  // namespace
}  // namespace acqrel::test
