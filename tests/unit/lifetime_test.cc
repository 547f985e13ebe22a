// Handles that are moved from or outlive their queue, and a queue that is
// destroyed as soon as it has closed.

#include <array>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <typeinfo>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/wait_set.h"
#include "tests/support/hooks.h"
#include "tests/support/processes.h"
#include "tests/support/structures.h"

namespace acqrel::test {

namespace {

template <typename Queue>
class LifetimeTest : public testing::Test {};
TYPED_TEST_SUITE(LifetimeTest, StructuresOn<HookedBackend>);

void expect_moved_from(const std::function<void()>& call) {
  try {
    call();
    ADD_FAILURE() << "no usage error";
  } catch (const UsageError& error) {
    EXPECT_NE(std::string(error.what()).find("moved from"), std::string::npos)
        << error.what();
  }
}

// NOLINTBEGIN(bugprone-use-after-move)
TYPED_TEST(LifetimeTest, AMovedFromHandleIsAUsageErrorAndLosesNothing) {
  TypeParam queue(4096);
  auto out = queue.producer();
  auto in = reader_of(queue);
  // Enough for each handle to know of slots ahead.
  for (int i = 0; i < 20; ++i) ASSERT_EQ(try_send(out), Status{});
  for (int i = 0; i < 10; ++i) ASSERT_EQ(try_receive(in), Status{});

  auto new_out = std::move(out);
  auto new_in = std::move(in);
  expect_moved_from([&] { try_send(out); });
  expect_moved_from([&] { try_receive(in); });
  out = std::move(new_out);
  in = std::move(new_in);
  expect_moved_from([&] { try_send(new_out); });
  expect_moved_from([&] { try_receive(new_in); });

  EXPECT_EQ(try_send(out), Status{});
  queue.close();
  expect_moved_from([&] { try_send(new_out); });
  int left = 0;
  while (try_receive(in) == Status{}) ++left;
  EXPECT_EQ(left, 11);
}

TEST(Lifetime, WhatWasReservedOrPeekedMovesWithTheHandle) {
  SpscQueue<int> queue(4);
  auto out = queue.producer();
  auto in = queue.consumer();
  out.push(1);
  ASSERT_TRUE(out.reserve(1) && in.peek());
  auto new_out = std::move(out);
  auto new_in = std::move(in);
  expect_moved_from([&] { out.commit(1); });
  expect_moved_from([&] { in.release(1); });
  expect_moved_from([&] { out.push_many({}); });
  expect_moved_from([&] { in.pop_many({}); });
  expect_moved_from([&] { in.pop(); });
  EXPECT_TRUE(new_out.commit(1) && new_in.release(1));

  MpscRecordQueue<> records(64);
  auto writer = records.producer();
  auto reader = records.consumer();
  ASSERT_TRUE(writer.push({}) && writer.reserve(1) && reader.peek());
  auto new_writer = std::move(writer);
  auto new_reader = std::move(reader);
  expect_moved_from([&] { writer.commit(); });
  expect_moved_from([&] { reader.release(); });
  EXPECT_TRUE(new_writer.commit() && new_reader.release());
}

TEST(Lifetime, AMovedFromSubscriberOrCollectorIsAUsageError) {
  BroadcastQueue<int> queue(4, 1);
  auto in = queue.subscribe();
  auto collector = queue.collector();
  const auto moved = std::pair(std::move(in), std::move(collector));
  expect_moved_from([&] { (void)in.lag(); });
  expect_moved_from([&] { collector.collect(); });
}
// NOLINTEND(bugprone-use-after-move)

TEST(Lifetime, HandlesOfASideForManyCanBeCopied) {
  MpmcQueue<int> queue(4);
  auto out = queue.producer();
  auto copy = out;
  EXPECT_TRUE(out.push(1) && copy.push(2));
  copy = out;
  EXPECT_TRUE(copy.push(3));
}

TYPED_TEST(LifetimeTest, HandlesHavePublicNames) {
  TypeParam queue(4);
  for (const std::string name :
       {typeid(queue.producer()).name(), typeid(reader_of(queue)).name()})
    EXPECT_EQ(name.find("internal"), std::string::npos) << name;
}

// AddressSanitizer would move the queue off the stack.
template <typename Queue>
[[gnu::no_sanitize_address, gnu::noinline]] void end_a_local_before(
    auto make_handle) {
  std::optional<Queue> queue(std::in_place, 4);
  const auto handle = make_handle(*queue);
  queue.reset();
  _exit(0);
}

template <typename Queue>
void end_one_on_the_heap_before(auto make_handle, auto use) {
  auto queue = std::make_unique<Queue>(4);
  auto handle = make_handle(*queue);
  auto other = std::make_unique<Queue>(4);
  const auto other_handle = make_handle(*other);
  queue.reset();
  other.reset();
  use(handle);
}

TYPED_TEST(LifetimeTest, ADebugBuildCatchesAHandleThatOutlivesItsQueue) {
  if (!internal::kDebug) GTEST_SKIP() << "NDEBUG is defined";
  const char* const message = "a handle has outlived its queue";
  const auto producer = [](TypeParam& queue) { return queue.producer(); };
  const auto reader = [](TypeParam& queue) { return reader_of(queue); };
  EXPECT_DEATH(end_a_local_before<TypeParam>(producer), message);
  EXPECT_DEATH(end_a_local_before<TypeParam>(reader), message);
  const auto send_one = [](auto& out) {
    try_send(out);
    _exit(0);
  };
  // An UnboundedQueue's mark is in the freed object, where ThreadSanitizer
  // reports the handle's look at it.
  std::string report = message;
  if constexpr (requires(TypeParam& queue) { queue.reserve(1); })
    report += "|ThreadSanitizer: heap-use-after-free";
  EXPECT_DEATH(end_one_on_the_heap_before<TypeParam>(producer, send_one),
               report);
  EXPECT_DEATH(end_one_on_the_heap_before<TypeParam>(reader, [](auto&) {}),
               report);
}

TEST(Lifetime, ADebugBuildDoesNotLetAnOldHandleIntoANewQueue) {
  if (!internal::kDebug) GTEST_SKIP() << "NDEBUG is defined";
  const auto push_into_the_next = [] {
    auto queue = std::make_unique<SpscQueue<int>>(4);
    auto out = queue->producer();
    queue.reset();
    queue = std::make_unique<SpscQueue<int>>(4);
    out.push(1);
    _exit(0);
  };
  EXPECT_DEATH(push_into_the_next(), "a handle has outlived its queue");
}

TEST(Lifetime, AThreadLocalOneMayEndUnderHandlesThatExitLeaves) {
  Child child([] {
    std::thread([] {
      thread_local MpscQueue<int> queue(4);
      const auto in = queue.consumer();
      std::exit(0);  // NOLINT(concurrency-mt-unsafe): the other only waits.
    }).join();
  });
  EXPECT_EQ(child.wait(), 0);
}

TYPED_TEST(LifetimeTest, AStaticOneMayEndUnderHandlesThatExitLeaves) {
  Child child([] {
    static const auto queue = std::make_unique<TypeParam>(4);
    const auto out = queue->producer();
    const auto in = reader_of(*queue);
    std::exit(0);  // NOLINT(concurrency-mt-unsafe): it has one thread.
  });
  EXPECT_EQ(child.wait(), 0);
}

TYPED_TEST(LifetimeTest, AChildThatIsForkedAtAnyStepOfACloseCanDestroyIt) {
  const IdleThread other;
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    std::optional<TypeParam> queue(std::in_place, 4);
    const auto out = queue->producer();
    const auto in_child = [&] {
      EXPECT_EQ(Child([&] { queue.reset(); }).wait(), 0) << "at step " << step;
      Child closing_too([&] {
        queue->close();
        queue.reset();
      });
      EXPECT_EQ(closing_too.wait(), 0) << "at step " << step;
    };
    was_interrupted =
        interrupt_at(step, [&] { queue->close(); }, in_child) ? 1 : 0;
  }
}

// Each forks as it ends, which is the worst moment for a child to see.
struct Forking {
  static inline std::function<void()> in_child;
  static inline const Forking* ending = nullptr;

  ~Forking() {
    EXPECT_NE(this, ending) << "destroyed twice";
    if (!in_child || ending != nullptr) return;
    ending = this;
    EXPECT_EQ(Child(in_child).wait(), 0);
    ending = nullptr;
  }
};

template <typename Queue>
void expect_a_child_to_leave_the_items_in_use() {
  const IdleThread other;
  for (const bool ends_handles : {false, true}) {
    std::optional<Queue> queue(std::in_place, 1);
    std::optional in = reader_of(*queue);
    std::optional out = queue->producer();
    Forking::in_child = [&] {
      if (ends_handles) {
        in.reset();
        out.reset();
      }
      queue.reset();
    };
    for (int round = 0; round < 2; ++round) {
      out->emplace();
      in->consume([](const Forking&) {});
    }
    Forking::in_child = nullptr;
  }
}

TEST(Lifetime, AForkedChildDestroysTheItemsIfOnlyItsOwnHandlesExist) {
  const IdleThread other;
  const auto item = std::make_shared<int>();
  auto queue = std::make_unique<SpscQueue<std::shared_ptr<int>>>(4);
  Child child([&] {
    auto out = queue->producer();
    out.push(item);
    queue.reset();
    _exit(item.use_count() == 1 ? 0 : 1);
  });
  EXPECT_EQ(child.wait(), 0);
}

TEST(Lifetime, AChildThatLostNoThreadUsesAChannelAsItsParentWould) {
  std::thread([] {}).join();
  const auto is_alone = [] {
    return std::filesystem::hard_link_count("/proc/self/task") == 3;
  };
  // That thread may linger. QEMU and ThreadSanitizer have one of their own.
  for (int tries = 0; tries < 100 && !is_alone(); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  const unsigned expected = is_alone() ? 1 : 2;
  const auto item = std::make_shared<int>();
  auto ends = make_channel<SpscQueue<std::shared_ptr<int>>>(4);
  Child child([&] {
    ends.first.push(item);
    {
      const auto gone = std::move(ends.second);
    }
    _exit(static_cast<int>(item.use_count()));
  });
  EXPECT_LE(static_cast<unsigned>(child.wait()), expected);
}

TEST(Lifetime, AChildMayDestroyALocalQueueUnderItsParentsHandle) {
  std::optional<SpscQueue<int>> queue(std::in_place, 4);
  const auto out = queue->producer();
  EXPECT_EQ(Child([&] { queue.reset(); }).wait(), 0);
}

TEST(Lifetime, AForkedChildDestroysNoItemThatItsParentIsDestroying) {
  expect_a_child_to_leave_the_items_in_use<SpscQueue<Forking>>();
  expect_a_child_to_leave_the_items_in_use<MpmcQueue<Forking>>();
  expect_a_child_to_leave_the_items_in_use<MultiBroadcast<Forking>>();
}

TEST(Lifetime, ADebugBuildCatchesTheValueOfAFailure) {
  if (!internal::kDebug) GTEST_SKIP() << "NDEBUG is defined";
  const Result<std::string> result = Status::closed;
  EXPECT_DEATH((void)*result, "failed Result");
  EXPECT_DEATH((void)result->size(), "failed Result");
}

TYPED_TEST(LifetimeTest, TheDestructorWaitsForCloseWhereverThatIsStopped) {
  for (int step = 0;; ++step) {
    auto queue = std::make_unique<TypeParam>(4);
    std::atomic<bool> destroyed = false;
    std::jthread owner;
    const bool stopped = interrupt_at(
        step, [closed = queue.get()] { closed->close(); },
        [&] {
          if (auto out = queue->producer(); try_send(out) != Status::closed)
            return;
          owner = std::jthread([&] { queue.reset(), destroyed = true; });
          std::this_thread::sleep_for(std::chrono::milliseconds(2));
          EXPECT_FALSE(destroyed) << "at step " << step;
        });
    if (!stopped) break;
  }
}

TEST(Lifetime, OneUnboundedHandleTooManyIsAUsageError) {
  UnboundedQueue<int> queue(1);
  std::vector<UnboundedQueue<int>::Producer> producers;
  while (producers.size() < 65534) producers.push_back(queue.producer());
  auto in = queue.consumer();
  EXPECT_THROW((void)queue.producer(), UsageError);
  EXPECT_THROW((void)queue.consumer(), UsageError);
  for (int i = 0; i < 4; ++i) producers.back().push(i);
  for (int i = 0; i < 4; ++i)
    EXPECT_EQ(in.pop().value() + static_cast<int>(queue.size()), 3);
  EXPECT_TRUE(producers.front().push(1));
  producers.pop_back();
  EXPECT_TRUE(queue.producer().push(2));
}

// A rival is refused, or stands at one step of its own attempt, when the only
// handle ends. One of the two that ask then gets its place.
void expect_no_refusal_while_free(auto make) {
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    std::optional holder = make();
    decltype(holder) rival;
    const auto ask = [&](auto& handle) {
      try {
        handle.emplace(make());
      } catch (const UsageError&) {
        EXPECT_TRUE(holder || rival) << "at step " << step;
      }
    };
    const auto replace = [&] {
      holder.reset();
      ask(holder);
    };
    was_interrupted = interrupt_at(step, [&] { ask(rival); }, replace) ? 1 : 0;
  }
}

TEST(Lifetime, ARefusedCallGetsNoOtherRefused) {
  SpscQueue<int, SleepWait, HookedBackend> spsc(1);
  expect_no_refusal_while_free([&] { return spsc.producer(); });
  FanInQueue<int, SleepWait, HookedBackend> lanes(1, 1);
  expect_no_refusal_while_free([&] { return lanes.producer(); });
  BroadcastQueue<int, SleepWait, HookedBackend> broadcast(1, 1);
  expect_no_refusal_while_free([&] { return broadcast.subscribe(); });
}

// The other subscriber moves to the place that the search has yet to look at.
TEST(Lifetime, ASubscriberIsNotRefusedForOneThatChangesPlaces) {
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    BroadcastQueue<int, SleepWait, HookedBackend> queue(1, 3);
    std::optional first = queue.subscribe();
    const auto second = queue.subscribe();
    const auto change_places = [&] {
      try {
        first = queue.subscribe();
      } catch (const UsageError&) {
        first.reset();  // The stopped call counts as the third.
      }
    };
    const auto subscribe = [&] { EXPECT_NO_THROW((void)queue.subscribe()); };
    was_interrupted = interrupt_at(step, subscribe, change_places) ? 1 : 0;
  }
}

// A coroutine's frame, and so each of its locals, is aligned to no more.
template <typename... Types>
constexpr bool kFitAFrame =
    ((alignof(Types) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__) && ...);
struct alignas(256) OverAligned {};
static_assert(kFitAFrame<Seqlock<OverAligned>, UnboundedQueue<OverAligned>,
                         MpmcQueue<OverAligned>, WaitSet>);

TYPED_TEST(LifetimeTest, WorksWhereverAFrameMayPutIt) {
  constexpr std::size_t kStep = __STDCPP_DEFAULT_NEW_ALIGNMENT__;
  alignas(arch::kPadding) std::byte frame[arch::kPadding + sizeof(TypeParam)];
  for (std::size_t offset = 0; offset < arch::kPadding; offset += kStep) {
    auto* const queue = ::new (frame + offset) TypeParam(64);
    {
      auto in = reader_of(*queue);
      auto out = queue->producer();
      static_assert(kFitAFrame<TypeParam, decltype(in), decltype(out)>);
      EXPECT_EQ(try_send(out), Status{});
      EXPECT_EQ(try_receive(in), Status{});
    }
    std::destroy_at(queue);
  }
}

}  // namespace

}  // namespace acqrel::test
