// force_push, against a deque and with a call stopped at each of its steps.

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <semaphore>
#include <stdexcept>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/lock_free_stack.h"
#include "tests/support/hooks.h"
#include "tests/support/queues.h"

namespace acqrel::test {
namespace {

template <typename Queue>
concept Forces = requires(typename Queue::Producer out) { out.force_push(1); };
static_assert(!Forces<SpscQueue<int>> && !Forces<MpscQueue<int>> &&
              !Forces<UnboundedQueue<int>> && !Forces<LockFreeStack<int>>);

template <typename K>
class ForcePush : public testing::Test {};
using ForcingKinds = testing::Types<Spmc, Mpmc, LockFree>;
TYPED_TEST_SUITE(ForcePush, ForcingKinds);

TYPED_TEST(ForcePush, MatchesADequeThatDropsItsOldest) {
  std::mt19937 random(1);
  for (const std::size_t capacity : {1U, 2U, 16U}) {
    auto [out, in] =
        make_channel<QueueOf<TypeParam, std::unique_ptr<int>>>(capacity);
    std::deque<int> model;
    for (int step = 0; step < 2000; ++step) {
      if (random() % 3 != 0) {
        const auto dropped = out.force_push(std::make_unique<int>(step));
        ASSERT_EQ(dropped.value().has_value(), model.size() == capacity);
        if (*dropped) {
          ASSERT_EQ(***dropped, model.front());
          model.pop_front();
        }
        model.push_back(step);
      } else if (!model.empty()) {
        ASSERT_EQ(*in.try_pop().value(), model.front());
        model.pop_front();
      }
      ASSERT_EQ(in.queue().size(), model.size());
    }
    out.close();
    auto item = std::make_unique<int>();
    EXPECT_EQ(out.force_push(std::move(item)), Status::closed);
    EXPECT_NE(item, nullptr);  // NOLINT(bugprone-use-after-move)
  }
}

TYPED_TEST(ForcePush, IsBusyWhileTheOnlySlotIsBeingConsumed) {
  QueueOf<TypeParam, int> queue(1);
  auto out = queue.producer();
  out.push(1);
  queue.consumer().consume(
      [&](int) { EXPECT_EQ(out.force_push(2), Status::busy); });
  EXPECT_EQ(out.force_push(2).value(), std::nullopt);
}

// A pop holds the only slot, and ends at each step of the force_push in turn.
TYPED_TEST(ForcePush, RidesOutAPopThatIsUnderWay) {
  for (int step = 0; step < 100; ++step) {
    QueueOf<TypeParam, int, BlockWait, HookedBackend> queue(1);
    auto out = queue.producer();
    out.push(1);
    std::binary_semaphore inside(0), may_end(0);
    std::thread consumer([&] {
      queue.consumer().consume([&](int) {
        inside.release();
        may_end.acquire();
      });
    });
    inside.acquire();
    const auto let_end = [&] {
      may_end.release();
      consumer.join();
    };
    interrupt_at(
        step, [&] { EXPECT_TRUE(out.force_push(2)) << step; }, let_end);
    if (consumer.joinable()) let_end();
    EXPECT_EQ(queue.consumer().try_pop().value_or(0), 2);
  }
}

struct Picky {
  // NOLINTNEXTLINE(google-explicit-constructor)
  Picky(int number) : value(std::make_unique<int>(number)) {
    if (number < 0) throw std::domain_error("negative");
  }
  std::unique_ptr<int> value;
};

TYPED_TEST(ForcePush, AConstructorThatThrowsDropsNothing) {
  QueueOf<TypeParam, Picky> queue(1);
  auto out = queue.producer();
  out.push(1);
  EXPECT_THROW((void)out.force_push(-1), std::domain_error);
  EXPECT_EQ(*out.force_push(2).value()->value, 1);
}

// Every item that went in comes out once: by a pop, or as the one that is
// dropped.
TYPED_TEST(ForcePush, LosesNothingWhateverHappensAtAnyStep) {
  for (int what = 0; what < 8; ++what) {
    for (int step = 0;; ++step) {
      QueueOf<TypeParam, int, SleepWait, HookedBackend> queue(2);
      auto out = queue.producer();
      auto in = queue.consumer();
      out.push_many(std::array{1, 2});
      int owed = 1 + 2;
      bool saw_closed = false;
      const auto force = [&](auto&& producer, int item) {
        if (const auto dropped = producer.force_push(item))
          owed += item - dropped->value_or(0);
      };
      const auto drain = [&] {
        Result<int> item = in.try_pop();
        for (; item; item = in.try_pop()) owed -= *item;
        saw_closed = item == Status::closed;
      };
      const auto meanwhile = [&] {
        if ((what & 1) != 0 && TypeParam::kManyProducers)
          force(queue.producer(), 8);
        if ((what & 2) != 0) queue.close();
        if ((what & 4) != 0) drain();
      };
      if (!interrupt_at(step, [&] { force(out, 4); }, meanwhile)) break;
      if (!saw_closed || !TypeParam::kManyProducers) drain();
      EXPECT_EQ(owed, 0) << "case " << what << ", step " << step;
    }
  }
}

TYPED_TEST(ForcePush, TakesAnItemThatIsTooLargeForTheStack) {
  using Large = std::array<char, 16 << 20>;
  QueueOf<TypeParam, Large> queue(1);
  const auto item = std::make_unique<Large>();
  auto out = queue.producer();
  item->back() = 1;
  out.push(*item);
  const std::unique_ptr<Result<std::optional<Large>>> dropped(
      new auto(out.force_push(*item)));
  EXPECT_EQ(dropped->value()->back(), 1);
}

// The push of the newest slot throws at each step of a force_push.
TEST(ForcePushOfMpmc, SurvivesAPushThatTakesTheTailBack) {
  struct Throws {
    operator int() const {  // NOLINT(google-explicit-constructor)
      inside->release();
      may_throw->acquire();
      throw std::domain_error("late");
    }
    std::binary_semaphore* inside;
    std::binary_semaphore* may_throw;
  };
  for (int step = 0, was_interrupted = 1; was_interrupted != 0; ++step) {
    MpmcQueue<int, SleepWait, HookedBackend> queue(2);
    auto out = queue.producer();
    out.push(1);
    std::binary_semaphore inside(0), may_throw(0);
    std::thread thrower([&] {
      EXPECT_THROW(queue.producer().emplace(Throws{&inside, &may_throw}),
                   std::domain_error);
    });
    inside.acquire();
    const auto let_throw = [&] {
      may_throw.release();
      thrower.join();
    };
    int owed = 1;
    const auto force = [&] {
      if (const auto dropped = out.force_push(4))
        owed += 4 - dropped->value_or(0);
    };
    was_interrupted = interrupt_at(step, force, let_throw) ? 1 : 0;
    if (thrower.joinable()) let_throw();
    queue.consumer().try_consume_all([&](int item) { owed -= item; });
    EXPECT_EQ(owed, 0) << step;
    EXPECT_TRUE(out.try_push(8)) << step;
  }
}

TEST(ForcePushOfMpmc, UsesAHoleAndDropsNothing) {
  struct Nested {
    explicit Nested(const std::function<void()>& body) { body(); }
    std::unique_ptr<int> value;
  };
  MpmcQueue<Nested> queue(2);
  const auto push_and_throw = [&] {
    queue.producer().emplace([] {});
    throw std::domain_error("hole");
  };
  EXPECT_THROW(queue.producer().emplace(push_and_throw), std::domain_error);
  EXPECT_FALSE(queue.producer().force_push(Nested([] {})).value().has_value());
  EXPECT_EQ(queue.size(), 2U);
}

}  // namespace
}  // namespace acqrel::test
