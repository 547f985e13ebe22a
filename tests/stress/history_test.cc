// Records short concurrent histories and checks them against a sequential
// queue.

#include "tests/stress/history.h"

#include <atomic>
#include <optional>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include "acqrel/queue/lock_free_stack.h"
#include "tests/support/queues.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

thread_local std::minstd_rand dice;

void maybe_yield() {
  if (dice() % 3 == 0) std::this_thread::yield();
}

// Now and then gives up the core in the middle of a call, so that calls overlap
// on any host.
struct Slow {
  explicit Slow(int number) : value(number) { maybe_yield(); }
  Slow(Slow&& other) noexcept : value(other.value) { maybe_yield(); }
  int value;
};

template <typename Queue>
History record(std::size_t producers, std::size_t consumers, unsigned seed,
               History::Rules rules) {
  constexpr std::size_t kCallsEach = 4;
  Queue queue(2);
  std::vector<Call> calls((producers + consumers) * kCallsEach);
  std::atomic<int> clock = 0;
  std::atomic<std::size_t> arrived = 0;
  in_parallel(producers + consumers, [&](std::size_t id) {
    dice.seed(seed * 8 + id + 1);
    for (++arrived; arrived < producers + consumers;) std::this_thread::yield();
    for (std::size_t i = id * kCallsEach; i < (id + 1) * kCallsEach; ++i) {
      maybe_yield();
      Call& call =
          calls[i] = {id < producers, static_cast<int>(i), {}, ++clock, 0};
      if (call.is_push) {
        call.status = queue.producer().try_emplace(call.item).error();
      } else {
        const auto item = queue.consumer().try_pop();
        call.status = item.error();
        call.item = item ? item->value : -1;
      }
      call.end = ++clock;
    }
  });
  return {calls, queue.capacity(), rules};
}

// The first history that no sequential queue could have given.
template <typename Queue>
std::optional<History> first_wrong(std::size_t producers, std::size_t consumers,
                                   unsigned rounds, History::Rules rules = {}) {
  for (unsigned seed = 0; seed < rounds; ++seed) {
    History history = record<Queue>(producers, consumers, seed, rules);
    if (!history.is_linearizable()) return history;
  }
  return std::nullopt;
}

template <typename K>
class HistoryTest : public testing::Test {};
TYPED_TEST_SUITE(HistoryTest, OrderedKinds);

TYPED_TEST(HistoryTest, CouldHaveHappenedOneCallAtATime) {
  const auto wrong = first_wrong<QueueOf<TypeParam, Slow>>(
      TypeParam::kManyProducers ? 2 : 1, TypeParam::kManyConsumers ? 2 : 1, 400,
      {.is_lock_free = std::is_same_v<TypeParam, LockFree>});
  EXPECT_FALSE(wrong) << wrong->describe();
}

TEST(StackHistory, IsThatOfAStackAndNotOfAQueue) {
  const auto wrong = first_wrong<LockFreeStack<Slow>>(2, 2, 400, {true, true});
  EXPECT_FALSE(wrong) << wrong->describe();
  EXPECT_TRUE(first_wrong<LockFreeStack<Slow>>(2, 2, 1'000'000, {true, false}));
}

// The classic fault: it says `empty` while a finished push waits behind an
// unfinished one.
struct EmptyWhenBusy : MpmcQueue<Slow> {
  using MpmcQueue::MpmcQueue;
  EmptyWhenBusy& consumer() { return *this; }
  Result<Slow> try_pop() {
    auto item = MpmcQueue::consumer().try_pop();
    if (item == Status::busy) return Status::empty;
    return item;
  }
};

TEST(HistoryCheck, RejectsABrokenQueue) {
  EXPECT_TRUE(first_wrong<EmptyWhenBusy>(2, 2, 1'000'000));
}

TEST(HistoryCheck, KnownHistories) {
  const auto holds = [](const std::vector<Call>& calls) {
    return History(calls, 2, {}).is_linearizable();
  };
  EXPECT_TRUE(
      holds({{true, 1, {}, 1, 4}, {true, 2, {}, 2, 3}, {false, 2, {}, 5, 6}}));
  EXPECT_FALSE(
      holds({{true, 1, {}, 1, 2}, {true, 2, {}, 3, 4}, {false, 2, {}, 5, 6}}));
  EXPECT_FALSE(
      holds({{true, 1, {}, 1, 2}, {false, 1, {}, 3, 6}, {false, 1, {}, 4, 5}}));
  EXPECT_FALSE(holds({{true, 1, {}, 1, 2}, {true, 2, Status::full, 3, 4}}));
  EXPECT_FALSE(holds({{true, 1, {}, 1, 2}, {false, -1, Status::busy, 3, 4}}));
}

}  // namespace
}  // namespace acqrel::test
