// Seqlock with each reader, alone and on real threads.

#include "acqrel/queue/seqlock.h"

#include <array>
#include <atomic>
#include <stdexcept>

#include <gtest/gtest.h>

#include "tests/support/items.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

template <typename Reader>
class SeqlockTest : public testing::Test {};
using Readers =
    testing::Types<FenceReader, AcquireReader, SeqCstReader, FetchAddReader>;
TYPED_TEST_SUITE(SeqlockTest, Readers);

TYPED_TEST(SeqlockTest, TakesOddSizesWithNoDefaultConstructor) {
  struct Odd {
    explicit Odd(char last) : text{} { text.back() = last; }
    std::array<char, 13> text;
  };
  Seqlock<Odd, TypeParam> lock(Odd('a'));
  EXPECT_EQ(lock.load().text, Odd('a').text);
  lock.store(Odd('b'));
  lock.update([](Odd& odd) { ++odd.text.back(); });
  EXPECT_EQ(lock.try_load()->text, Odd('c').text);
}

TYPED_TEST(SeqlockTest, AnUpdateIsBusyAndOneThatThrowsChangesNothing) {
  Seqlock<int, TypeParam> lock;
  const auto change = [&](int& value) {
    value = 1;
    EXPECT_EQ(lock.try_load(), Status::busy);
    throw std::runtime_error("no");
  };
  EXPECT_THROW(lock.update(change), std::runtime_error);
  EXPECT_EQ(lock.try_load().value(), 0);
}

TYPED_TEST(SeqlockTest, WritersLoseNoUpdateAndReadersSeeNoTear) {
  constexpr std::uint64_t kEach = 20'000;
  Seqlock<Wide<9>, TypeParam> lock(Wide<9>(0));
  in_parallel(5, [&](std::size_t id) {
    for (std::uint64_t i = 0; id < 3 && i < kEach; ++i) {
      lock.update([](Wide<9>& value) { value = Wide<9>(value.number() + 1); });
    }
    for (std::uint64_t last = 0; id >= 3 && last < 3 * kEach;) {
      const Wide<9> value = lock.load();
      ASSERT_TRUE(value.whole());
      ASSERT_GE(value.number(), std::exchange(last, value.number()));
    }
  });
  EXPECT_EQ(lock.load().number(), 3 * kEach);
}

}  // namespace
}  // namespace acqrel::test
