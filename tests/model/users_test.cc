// The checker as someone uses it on a lock or a container of their own.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include <gtest/gtest.h>

#include "acqrel/arch/model.h"
#include "acqrel/queue/mpmc_queue.h"

namespace acqrel::model {
namespace {

template <typename T>
using Atomic = arch::Atomic<T, Backend>;

bool mentions(const Verdict& verdict, const std::string& words) {
  return verdict.interleaving.find(words) != std::string::npos;
}

Verdict count_under_a_lock(auto lock, auto unlock_order) {
  const auto scenario = [&] {
    Atomic<bool> is_locked;
    Plain<int> count(0);
    const auto add_one = [&] {
      lock(is_locked);
      count.write(count.read() + 1);
      is_locked.store(false, unlock_order);
    };
    in_parallel({add_one, add_one});
    expect(count.read() == 2);
  };
  return check(scenario, preemptions(2));
}

auto by_exchange(auto order) {
  return [order](Atomic<bool>& is_locked) {
    while (is_locked.exchange(true, order)) arch::relax<Backend>();
  };
}

TEST(Plain, ShowsEachOrderThatALockLacks) {
  using arch::acquire;
  using arch::relaxed;
  using arch::release;
  EXPECT_EQ(count_under_a_lock(by_exchange(acquire), release).failure, "");
  EXPECT_EQ(count_under_a_lock(by_exchange(relaxed), release).failure,
            "DATA RACE");
  const Verdict verdict = count_under_a_lock(by_exchange(acquire), relaxed);
  EXPECT_EQ(verdict.failure, "DATA RACE");
  EXPECT_TRUE(mentions(verdict, "thread 1  tests/model/users_test.cc"))
      << verdict.interleaving;
}

TEST(Plain, CanBeTheItemOfAQueue) {
  const auto scenario = [] {
    MpmcQueue<Plain<int>, SpinWait, Backend> queue(1);
    in_parallel({[&] { queue.producer().push(7); },
                 [&] { expect(queue.consumer().pop()->read() == 7); }});
  };
  EXPECT_EQ(check(scenario, seeded(500)).failure, "");
}

TEST(Plain, ACopyRacesAsAReadAndAWrite) {
  for (const bool writes_the_source : {false, true}) {
    const auto scenario = [&] {
      Plain<int> source;
      Plain<int> copy;
      in_parallel({[&] { copy = source; },
                   [&] {
                     if (writes_the_source) return source.write(1);
                     copy.read();
                   }});
    };
    EXPECT_EQ(check(scenario, kExhaustive).failure, "DATA RACE");
  }
}

TEST(Spinning, WithoutRelaxIsALivelockThatSaysWhatToDo) {
  const auto scenario = [] {
    Atomic<bool> is_set;
    in_parallel({[&] {
                   while (!is_set.load(arch::acquire)) arch::cpu_relax();
                 },
                 [&] { is_set.store(true, arch::release); }});
  };
  const Verdict verdict = check(scenario, preemptions(2));
  EXPECT_EQ(verdict.failure, "LIVELOCK");
  EXPECT_TRUE(mentions(verdict, "arch::relax<Backend>()"));
}

TEST(WeakCompareExchange, IsRightInALoop) {
  const auto lock = [](Atomic<bool>& is_locked) {
    for (bool seen = false; !is_locked.compare_exchange_weak(
             seen, true, arch::acquire, arch::relaxed);
         seen = false)
      arch::relax<Backend>();
  };
  EXPECT_EQ(count_under_a_lock(lock, arch::release).failure, "");
}

TEST(WeakCompareExchange, FailsSpuriouslyEvenTwiceInARow) {
  const auto scenario = [] {
    Atomic<int> word;
    int seen = 0;
    expect(word.compare_exchange_weak(seen, 1, arch::relaxed, arch::relaxed) ||
           word.compare_exchange_weak(seen, 1, arch::relaxed, arch::relaxed));
  };
  EXPECT_TRUE(mentions(check(scenario, kExhaustive), "fails spuriously"));
}

TEST(ModelAtomic, HasTheValuesAndCallsOfAnyAtomic) {
  const auto scenario = [] {
    std::array<double, 4> array{};
    Atomic<double*> pointer(array.data());
    pointer.fetch_add(3, arch::relaxed);
    expect(pointer.fetch_sub(1, arch::relaxed) == &array[3]);
    expect(pointer.load(arch::relaxed) == &array[2]);

    Atomic<std::int8_t> bits(-1);
    expect(bits.fetch_xor(1, arch::relaxed) == -1);
    std::int8_t seen = -2;
    expect(bits.compare_exchange_strong(seen, 0, arch::relaxed, arch::relaxed));

    struct Pair {
      float price;
      std::uint32_t tag;
    };
    Atomic<Pair> pair({1.5F, 2});
    Pair other{};
    expect(
        !pair.compare_exchange_strong(other, {}, arch::relaxed, arch::relaxed));
    expect(other.price == 1.5F && other.tag == 2);
  };
  EXPECT_EQ(check(scenario, seeded(1)).failure, "");
}

struct Node {
  Atomic<int> word;
};

TEST(Heap, AnAddressThatAnotherThreadHadIsNoRace) {
  const auto scenario = [] {
    const auto use_a_node = [] {
      std::make_unique<Node>()->word.store(1, arch::relaxed);
    };
    in_parallel({use_a_node, use_a_node});
  };
  EXPECT_EQ(check(scenario, kExhaustive).failure, "");
}

TEST(Heap, ANodeThatIsDeletedTooSoonIsAFailure) {
  const auto scenario = [] {
    Atomic<Node*> top(new Node);
    in_parallel({[&] { delete top.exchange(nullptr, arch::acq_rel); },
                 [&] {
                   if (Node* node = top.load(arch::acquire))
                     node->word.load(arch::relaxed);
                 }});
  };
  EXPECT_NE(check(scenario, kExhaustive).failure, "");
}

TEST(Heap, ArraysAreSeenToo) {
  using Array = Atomic<int>[];  // NOLINT(modernize-avoid-c-arrays)
  const auto in_private = [] {
    std::make_unique<Array>(8)[5].store(1, arch::relaxed);
  };
  const auto both = [&] { in_parallel({in_private, in_private}); };
  EXPECT_EQ(check(both, kExhaustive).failure, "");
  const auto too_late = [] {
    auto array = std::make_unique<Array>(8);
    Atomic<Atomic<int>*> word(&array[5]);
    array.reset();
    word.load(arch::relaxed)->load(arch::relaxed);
  };
  EXPECT_TRUE(mentions(check(too_late, kExhaustive), "use after free"));
}

TEST(Stack, ANodeThatEndsWhileAnotherThreadUsesItIsARace) {
  const auto scenario = [] {
    Atomic<Node*> waiter;
    in_parallel({[&] {
                   Node own;
                   waiter.store(&own, arch::release);
                   waiter.store(nullptr, arch::release);
                 },
                 [&] {
                   if (Node* node = waiter.load(arch::acquire))
                     node->word.store(1, arch::relaxed);
                 }});
  };
  EXPECT_EQ(check(scenario, kExhaustive).failure, "DATA RACE");
}

TEST(Stack, AnAtomicThatHasEndedCannotBeUsed) {
  static std::optional<Atomic<int>> outlasts_the_search;
  const auto scenario = [] {
    Atomic<int>& word = outlasts_the_search.emplace(0);
    word.store(1, arch::relaxed);
  };
  EXPECT_EQ(check(scenario, seeded(2)).failure, "");
  const auto too_late = [] {
    std::optional<Atomic<int>> holder(std::in_place);
    Atomic<Atomic<int>*> word(&*holder);
    holder.reset();
    word.load(arch::relaxed)->store(1, arch::relaxed);
  };
  EXPECT_TRUE(mentions(check(too_late, seeded(1)), "has been destroyed"));
}

TEST(Mistakes, AreNamedAndNeverPass) {
  const auto nothing = [] {};
  const auto five = [&] {
    in_parallel({nothing, nothing, nothing, nothing, nothing});
  };
  const auto nested = [&] { in_parallel({[&] { in_parallel({nothing}); }}); };
  const auto twice = [&] {
    in_parallel({nothing, nothing, nothing});
    in_parallel({nothing, nothing, nothing});
  };
  EXPECT_TRUE(mentions(check(twice, kExhaustive), "in a whole scenario"));
  EXPECT_TRUE(mentions(check(five, kExhaustive), "one to four threads"));
  EXPECT_TRUE(mentions(check(nested, kExhaustive), "inside one of its own"));
  EXPECT_TRUE(mentions(check([] { throw 1; }, kExhaustive), "exception"));
  EXPECT_NE(check(nothing, seeded(0)).failure, "");
  EXPECT_DEATH(Plain<int>(), "only inside model::check");
}

}  // namespace
}  // namespace acqrel::model
